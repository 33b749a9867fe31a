// The instructions of RV64 with the A extension.

import type { RemedyName } from "../../results/litmus.js";
import type { Decoded, Form } from "../operands.js";
import { flagsFor, type FlagTest, passes } from "../paths/flags.js";
import { type Path, ZERO } from "../paths/path.js";
import { fence } from "../paths/rules.js";
import { constant, type Term } from "../paths/terms.js";
import type { Operator } from "../paths/values.js";
import { registerOf, type RiscOperands, type Source } from "./operands.js";
import { FENCE_TSO } from "./rules.js";

const SIZES: Readonly<Record<string, number>> = { b: 8, h: 16, w: 32, d: 64 };
const ONE = constant(1n);

/**
 * `written` is the end of the mnemonic. `weak` orders nothing by itself: a load has no release and a store no acquire, but
 * together with the other. So those two are not weakened one by one.
 */
function annotated({ mnemonic, spelt }: RiscOperands, written: string, weak?: ".aq" | ".rl"): Omit<Decoded, "run"> {
  const annotations = written === weak ? "" : written.replace(".aq.rl", ".aqrl");
  const [acquire, release] = ["aq", "rl"].map((word) => annotations.includes(word));
  const plain = mnemonic.slice(0, mnemonic.length - written.length).toLowerCase();
  const remedies: RemedyName[] = [...(acquire ? ["acquire" as const] : []), ...(release ? ["release" as const] : [])];
  return {
    ordering: { acquire: acquire ? "strong" : undefined, release },
    stripped: annotations && !(weak && acquire && release) ? { remedies, mnemonic: plain } : undefined,
    herd: `${plain}${annotations} ${spelt.join(",")}`,
  };
}

function load(operands: RiscOperands, size: string, unsigned: string, annotations: string): Decoded {
  const [target, address, bits] = [operands.register(), operands.address(), SIZES[size]];
  return {
    ...annotated(operands, annotations, ".rl"),
    run: (path) => target.set(path, path.read(path.access(path.locate(address(path), bits))), unsigned ? 64 : bits),
  };
}

function store(operands: RiscOperands, size: string, annotations: string): Decoded {
  const [source, address] = [operands.register(), operands.address()];
  return {
    ...annotated(operands, annotations, ".aq"),
    run: (path) => path.write(path.access(path.locate(address(path), SIZES[size])), source.get(path)),
  };
}

function loadReserved(operands: RiscOperands, size: string, annotations: string): Decoded {
  const [target, address, bits] = [operands.register(), operands.address("reserved"), SIZES[size]];
  return {
    ...annotated(operands, annotations, ".rl"),
    run(path) {
      path.reservation = path.access(path.locate(address(path), bits), { atomic: true });
      target.set(path, path.read(path.reservation), bits);
    },
  };
}

/** Its success depends on its store. */
function storeConditional(operands: RiscOperands, size: string, annotations: string): Decoded {
  const [status, source, address] = [operands.register(), operands.register(), operands.address("reserved")];
  return {
    ...annotated(operands, annotations, ".aq"),
    run(path) {
      const access = path.storeExclusive(address(path), SIZES[size], source.get(path));
      status.set(path, access ? { ...ZERO, on: { direct: [access.index], picked: [access.index] } } : ONE);
    },
  };
}

function update(operands: RiscOperands, operator: string, size: string, annotations: string): Decoded {
  const [target, source, address, bits] = [
    operands.register(),
    operands.register(),
    operands.address("amo"),
    SIZES[size],
  ];
  return {
    ...annotated(operands, annotations),
    run(path) {
      const access = path.access(path.locate(address(path), bits), { atomic: true });
      const [old, operand] = [path.read(access), path.slice(source.get(path), 0, bits)];
      path.write(access, operator === "swap" ? operand : path.calculate(operator as Operator, bits, old, operand));
      target.set(path, old, bits);
    },
  };
}

/** Input and output mean nothing to memory. */
function fenceOf(operands: RiscOperands): Decoded {
  const side = (): string => (operands.peek() ? operands.take("r, w or rw", /^i?o?(rw|r|w)$/i)[0] : "rw");
  const alone = operands.peek() === undefined;
  const written = [side(), alone || operands.peek() ? side() : operands.expected("two sets, as in rw,w,")];
  const [before, after] = written.map((kinds) => kinds.toLowerCase().replace(/[io]/g, ""));
  return {
    run() {},
    ordering: { barriers: [fence(before, after)] },
    stripped: { remedies: [`fence.${before}.${after}` as RemedyName] },
    herd: written.join() === `${before},${after}` && `fence ${before},${after}`,
  };
}

const SHIFTS: Readonly<Record<string, Operator>> = { sll: "shl", srl: "shr", sra: "sar" };

function calculation(operands: RiscOperands, stem: string, immediate: string, word = ""): Decoded {
  const [target, left] = [operands.register(), operands.register()];
  const [number, right] = immediate ? [operands.immediate()] : [undefined, operands.register()];
  const [operator, bits] = [SHIFTS[stem] ?? stem, word ? 32 : 64];
  const cancels = right?.name === left.name && (operator === "xor" || operator === "sub");
  // herd7 prints a blank before this one.
  const mnemonic = operands.mnemonic.toLowerCase().replace("xori", " xori");
  const copies = stem === "add" && !word && number?.rows[0] === 0n;
  return {
    run(path) {
      const [a, b] = [left.get(path), number ?? right!.get(path)].map((term) => path.slice(term, 0, bits));
      target.set(path, cancels ? path.cancel(a) : path.calculate(operator, bits, a, b), bits);
    },
    herd: copies ? `mv ${target.name},${left.name}` : `${mnemonic} ${operands.spelt.join()}`,
  };
}

function move(operands: RiscOperands, stem: string): Decoded {
  const [target, source] = [operands.register(), operands.register()];
  const value: Source = (path) => {
    if (stem === "neg") return path.calculate("sub", 64, ZERO, source.get(path));
    if (stem === "not") return path.calculate("xor", 64, source.get(path), constant(BigInt.asUintN(64, -1n)));
    return stem === "mv" ? source.get(path) : path.slice(source.get(path), 0, 32);
  };
  const run: Decoded["run"] = (path) => target.set(path, value(path), stem === "sext.w" ? 32 : 64);
  return { run, herd: stem === "mv" ? undefined : false };
}

function loadImmediate(operands: RiscOperands, stem: string): Decoded {
  const [target, value] = [operands.register(), operands.immediate()];
  if (stem === "li") return { run: (path) => target.set(path, value), herd: `ori ${operands.spelt.join(",x0,")}` };
  const upper = constant(BigInt.asUintN(32, value.rows[0] << 12n));
  return { run: (path) => target.set(path, upper, 32), herd: false };
}

const TESTS: Readonly<Record<string, readonly [FlagTest["holds"], negated: boolean]>> = {
  ...{ eq: ["zero", false], ne: ["zero", true], lt: ["less", false], ge: ["less", true] },
  ...{ le: ["zero-or-less", false], gt: ["zero-or-less", true], ltu: ["carry", false], geu: ["carry", true] },
  ...{ leu: ["zero-or-carry", false], gtu: ["zero-or-carry", true] },
} as const;

function compare(path: Path, code: string, a: Term, b: Term): Term {
  const [[holds, negated], flags] = [TESTS[code], flagsFor(path, "sub", 64, a, b)];
  return passes(path, { holds, negated }, (flag) => flags[flag]);
}

function setIfLess(operands: RiscOperands, immediate: string, unsigned: string): Decoded {
  const [target, left] = [operands.register(), operands.register()];
  const [number, right] = immediate ? [operands.immediate()] : [undefined, operands.register()];
  return {
    run: (path) => target.set(path, compare(path, `lt${unsigned}`, left.get(path), number ?? right!.get(path))),
  };
}

function branch(operands: RiscOperands, code: string, zero = ""): Decoded {
  const [left, right] = [operands.register(), zero ? registerOf("x0") : operands.register()];
  operands.label();
  return {
    run: (path, toNext) => path.branch(compare(path, code, left.get(path), right.get(path)), toNext),
    herd: zero || /^(le|gt)/.test(code) ? false : undefined,
  };
}

const jump: Decoded["run"] = (path, toNext) => path.branch(ONE, toNext);
const ANNOTATIONS = /(|\.aq|\.rl|\.aq\.?rl)$/.source;

export const FORMS: readonly Form<RiscOperands>[] = [
  [/^l(?!du)([bhwd])(u?)(|\.aq|\.aq\.?rl)$/, load],
  [/^s([bhwd])(|\.rl|\.aq\.?rl)$/, store],
  [/^fence$/, fenceOf],
  [/^(add|xor|or|and)(i?)$/, calculation],
  [/^b(eq|ne|ltu?|geu?|leu?|gtu?)$/, branch],
  [/^b(eq|ne|lt|ge|le|gt)(z)$/, branch],
  [/^(li|lui)$/, loadImmediate],
  [/^(nop|fence\.i)$/, () => ({ run() {} })],
  [/^pause$/, () => ({ run() {}, herd: false })],
  [/^fence\.tso$/, () => ({ run() {}, ordering: { barriers: [FENCE_TSO] }, stripped: { remedies: ["fence.tso"] } })],
  [new RegExp(`^lr\\.([wd])${ANNOTATIONS}`), loadReserved],
  [new RegExp(`^sc\\.([wd])${ANNOTATIONS}`), storeConditional],
  [new RegExp(`^amo(swap|add|and|or|xor|maxu?|minu?)\\.([wd])${ANNOTATIONS}`), update],
  [/^(add|sll|srl|sra)(i?)(w?)$/, calculation],
  [/^(sub|mul)()(w?)$/, calculation],
  [/^slt(i?)(u?)$/, setIfLess],
  [/^(mv|neg|not|sext\.w)$/, move],
  [/^j$/, (operands) => (operands.label(), { run: jump })],
  [/^ret$/, (operands) => (operands.returns(), { run: jump, herd: false })],
];
