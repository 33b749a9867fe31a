// AArch64's instructions that touch no memory.

import type { Decoded, Form } from "../operands.js";
import { flagsFor, type FlagTest, negation, passes, setFlags } from "../paths/flags.js";
import { type Path, ZERO } from "../paths/path.js";
import { constant, dependingOn, pickedBy, type Term } from "../paths/terms.js";
import { type Operator, truth } from "../paths/values.js";
import { type ArmOperands, type Register, registerOf, SIZES, type Source } from "./operands.js";

const OPERATORS: Readonly<Record<string, Operator>> = {
  ...{ ADD: "add", SUB: "sub", AND: "and", ORR: "or", EOR: "xor", BIC: "clear", MUL: "mul" },
  ...{ LSL: "shl", LSR: "shr", ASR: "sar", CMP: "sub", CMN: "add", TST: "and" },
};

const ONE = constant(1n);
const ones = (bits: number): Term => constant(BigInt.asUintN(bits, -1n));

function calculation(operands: ArmOperands, stem: string, flags: boolean, target: Register, left: Register): Decoded {
  const [operator, { bits }] = [OPERATORS[stem], left];
  const right = operands.flexible(bits);
  const cancels = right.register === left.name && (operator === "xor" || operator === "sub");
  return {
    run(path) {
      const [a, b] = [left.get(path), right.get(path)].map((term) => (cancels ? path.cancel(term) : term));
      if (flags) {
        // After a subtraction, Arm's carry is the opposite of a borrow.
        const found = flagsFor(path, operator, bits, a, b);
        setFlags(path, { ...found, carry: operator === "sub" ? negation(path, found.carry) : found.carry });
      }
      if (!target.zero) target.set(path, path.calculate(operator, bits, a, b));
    },
  };
}

function threeOperands(operands: ArmOperands, stem: string, flags = ""): Decoded {
  const target = operands.register();
  const decoded = calculation(operands, stem, !!flags, target, operands.register(target.bits));
  return flags && target.zero ? { ...decoded, herd: false } : decoded;
}

function comparison(operands: ArmOperands, stem: string): Decoded {
  const left = operands.register();
  const decoded = calculation(operands, stem, true, registerOf("XZR", left.bits), left);
  return stem === "CMN" || operands.spelt[2]?.includes("XT") ? { ...decoded, herd: false } : decoded;
}

function move(operands: ArmOperands, stem: string): Decoded {
  const target = operands.register();
  const { bits } = target;
  const { get } = operands.flexible(bits);
  const value: Source = (path) => {
    if (stem === "NEG") return path.calculate("sub", bits, ZERO, get(path));
    return stem === "MVN" || stem === "MOVN" ? path.calculate("xor", bits, get(path), ones(bits)) : get(path);
  };
  return {
    run: (path) => target.set(path, value(path)),
    herd: stem === "NEG" || operands.spelt.length > 2 ? false : undefined,
  };
}

function moveKeeping(operands: ArmOperands): Decoded {
  const target = operands.register();
  const { bits } = target;
  const part = operands.immediate(16);
  const shift = operands.peek() ? BigInt(operands.take("LSL by 0, 16, 32 or 48", /^LSL#?(0|16|32|48)$/i)[1]) : 0n;
  if (shift >= bits) operands.expected("LSL by 0 or 16");
  const kept: Source = (path) => path.calculate("clear", bits, target.get(path), constant(0xffffn << shift));
  return {
    run: (path) => target.set(path, path.calculate("or", bits, kept(path), constant(part << shift))),
    herd: false,
  };
}

function extension(operands: ArmOperands, sign: string, size: string): Decoded {
  const [target, source] = [operands.register(size === "W" ? 64 : undefined), operands.register(32)];
  return {
    run(path) {
      const part = path.slice(source.get(path), 0, SIZES[size]);
      target.set(path, sign === "S" ? path.extend(part, SIZES[size], target.bits) : part);
    },
    herd: sign + size === "SW" ? undefined : false,
  };
}

/** The codes that ask for each test, and those that ask for its opposite. `carry` is here the opposite of Arm's. */
const CODES: Readonly<Record<FlagTest["holds"], readonly [string, string]>> = {
  zero: ["EQ", "NE"],
  sign: ["MI", "PL"],
  carry: ["CC LO", "CS HS"],
  overflow: ["VS", "VC"],
  less: ["LT", "GE"],
  "zero-or-less": ["LE", "GT"],
  "zero-or-carry": ["LS", "HI"],
};
const CODE = Object.values(CODES).flat().join(" ").replaceAll(" ", "|");

function conditionOf(operands: ArmOperands, code: string): Source {
  const [holds, sides] = Object.entries(CODES).find(([, both]) => both.join(" ").split(" ").includes(code))!;
  if (code === "LO" || code === "HS") operands.printable = false;
  const test = { holds, negated: sides[1].includes(code) } as FlagTest;
  return (path) => passes(path, test, (flag) => (flag === "carry" ? negation(path, path.get(flag)) : path.get(flag)));
}

function condition(operands: ArmOperands): Source {
  const code = operands.take("a condition", new RegExp(`^(?:${CODE})$`, "i"))[0].toUpperCase();
  operands.spelt.push(code);
  return conditionOf(operands, code);
}

function altered(path: Path, kind: string, { bits, get }: Register): Term {
  if (kind === "INC") return path.calculate("add", bits, get(path), ONE);
  if (kind === "INV") return path.calculate("xor", bits, get(path), ones(bits));
  return kind === "NEG" ? path.calculate("sub", bits, ZERO, get(path)) : get(path);
}

/** The result depends on the register that is chosen, and is only picked by the flags. */
function selection(target: Register, test: Source, whenTrue: Source, whenFalse: Source): Decoded["run"] {
  return (path) => {
    const chosen = test(path);
    target.set(path, dependingOn((path.decide(chosen) ? whenTrue : whenFalse)(path), pickedBy(chosen)));
  };
}

function select(operands: ArmOperands, kind: string): Decoded {
  const target = operands.register();
  const [first, second] = [operands.register(target.bits), operands.register(target.bits)];
  const run = selection(target, condition(operands), first.get, (path) => altered(path, kind, second));
  return { run, herd: kind !== "EL" && first.name === second.name ? false : undefined };
}

/** CSET, CSETM, CINC and the like alter their one register if the condition holds. */
function alterIf(operands: ArmOperands, stem: string): Decoded {
  const target = operands.register();
  const source = stem.startsWith("SET") ? registerOf("XZR", target.bits) : operands.register(target.bits);
  const kind = { SET: "INC", SETM: "INV" }[stem] ?? stem;
  const run = selection(target, condition(operands), (path) => altered(path, kind, source), source.get);
  return { run, herd: stem === "SET" ? undefined : false };
}

function branch(operands: ArmOperands, test: Source): Decoded {
  operands.label();
  return { run: (path, toNext) => path.branch(test(path), toNext) };
}

function branchOnZero(operands: ArmOperands, ofBit: string, nonZero: string): Decoded {
  const { get, bits } = operands.register();
  const index = ofBit === "T" ? Number(operands.immediate(8)) : undefined;
  if (index! >= bits) operands.expected(`a bit from 0 to ${bits - 1}`);
  return branch(operands, (path) => {
    const tested = index === undefined ? get(path) : path.slice(get(path), index, 1);
    return path.compute([tested], (value) => truth((value !== 0n) === !!nonZero));
  });
}

export const CALCULATIONS: readonly Form<ArmOperands>[] = [
  [/^(MOV|MOVZ|MOVN|MVN|NEG)$/, move],
  [/^(ADD|SUB|AND|BIC)(S?)$/, threeOperands],
  [/^(ORR|EOR|MUL|LSL|LSR|ASR)$/, threeOperands],
  [/^(CMP|CMN|TST)$/, comparison],
  [/^([CT])B(N?)Z$/, branchOnZero],
  [/^B$/, (operands) => branch(operands, () => ONE)],
  [new RegExp(`^B\\.(${CODE})$`), (operands, code) => branch(operands, conditionOf(operands, code))],
  [/^CS(EL|INC|INV|NEG)$/, select],
  [/^C(SET|SETM|INC|INV|NEG)$/, alterIf],
  [/^MOVK$/, moveKeeping],
  [/^([SU])XT([BHW])$/, extension],
  [/^NOP$/, () => ({ run() {} })],
  [/^YIELD$/, () => ({ run() {}, herd: false })],
  [/^RET$/, (operands) => (operands.returns(), { run: (path, toNext) => path.branch(ONE, toNext), herd: false })],
];
