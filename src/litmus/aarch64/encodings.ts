// Forms whose meaning is plain, but which the instruction set has no bits for. herd7 refuses them.

const NO_SUCH_FORM = [
  /^MOV[ZN] \w+,[WX]/,
  /^(?:MVN|BICS?|MUL) (?:\w+,)+#/,
  /^(?:MUL|LSL|LSR|ASR) (?:[^,]+,){3}/,
  /^(?:ANDS?|BICS?|ORR|EOR|TST) .*,[SU]XT/,
  /^(?:(?:ADD|SUB)S? \w+,|CMP )[WX]ZR,#/,
  /^(?:ADD|SUB|AND|ORR|EOR) [WX]ZR,\w+,#/,
];

/** `spelling` is as herd7 would print the instruction. */
export function isEncodable(spelling: string): boolean {
  const [, mnemonic, width, digits] = /^(\w+) ([WX])[\w,]+#(-?\d+)/.exec(spelling) ?? [];
  if (NO_SUCH_FORM.some((form) => form.test(spelling))) return false;
  if (/^(?:ADD|SUB|CMP)/.test(mnemonic)) return Math.abs(Number(digits)) < 2 ** 12;
  if (mnemonic === "MOVZ" || mnemonic === "MOVN") return Number(digits) >>> 16 === 0;
  return mnemonic !== "MOV" || [BigInt(digits), ~BigInt(digits)].some((value) => isOneHalfword(value, width));
}

function isOneHalfword(value: bigint, width: string): boolean {
  const bits = BigInt.asUintN(width === "W" ? 32 : 64, value);
  return [0n, 16n, 32n, 48n].some((shift) => (bits & ~(0xffffn << shift)) === 0n);
}
