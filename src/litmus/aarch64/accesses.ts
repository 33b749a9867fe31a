// AArch64's loads, stores, atomics and barriers.

import type { RemedyName } from "../../results/litmus.js";
import type { Decoded, Form } from "../operands.js";
import type { Access, Ordering } from "../paths/access.js";
import { type Path, ZERO } from "../paths/path.js";
import { constant, dependingOn, join, pickedBy, type Term } from "../paths/terms.js";
import { type Operator, truth } from "../paths/values.js";
import { type ArmOperands, type Register, registerOf, SIZES } from "./operands.js";
import { BARRIERS } from "./rules.js";

/** A byte or a halfword goes through a 32-bit register. */
function sized(operands: ArmOperands, size: string): [Register, number] {
  const register = operands.register(size ? 32 : undefined);
  return [register, SIZES[size] ?? register.bits];
}

/** `plain` is the mnemonic without its letters for acquire and release. */
function marked(plain: string, acquire: string, release: string): Pick<Decoded, "ordering" | "stripped"> {
  const ordering: Ordering = {
    acquire: acquire ? (acquire === "AP" ? "weak" : "strong") : undefined,
    release: !!release,
  };
  const simple = /^(LD|ST)R/.test(plain);
  const remedies: RemedyName[] = [];
  if (acquire) remedies.push(!simple ? "acquire" : acquire === "AP" ? "ldapr" : "ldar");
  if (release) remedies.push(simple ? "stlr" : "release");
  return { ordering, stripped: remedies.length > 0 ? { remedies, mnemonic: plain } : undefined };
}

/** After an atomic that calculates its store and has no result, it matters whether a load reads that store. */
function read(path: Path, access: Access): Term {
  const value = path.read(access);
  const [{ forwarded }] = access.loads;
  const source = forwarded && path.accesses[forwarded.access];
  if (source?.discards && source.data.direct.includes(source.pair!) && !access.discards)
    access.echoes = path.choose(2) === 1;
  return value;
}

function load(operands: ArmOperands, sign: string, size: string): Decoded {
  const [target, bits] = sign ? [operands.register(size === "W" ? 64 : undefined), SIZES[size]] : sized(operands, size);
  const address = operands.address();
  return {
    run(path) {
      const value = read(path, path.access(path.locate(address.get(path), bits)));
      address.advance(path);
      target.set(path, sign ? path.extend(value, bits, target.bits) : value);
    },
  };
}

function store(operands: ArmOperands, size: string): Decoded {
  const [source, bits] = sized(operands, size);
  const address = operands.address();
  return {
    run(path) {
      path.write(path.access(path.locate(address.get(path), bits)), source.get(path));
      address.advance(path);
    },
  };
}

function orderedLoad(operands: ArmOperands, acquire: string, exclusive: string, size: string): Decoded {
  const [[target, bits], address] = [sized(operands, size), operands.plainAddress()];
  return {
    ...marked(`LD${exclusive}R${size}`, acquire, ""),
    run(path) {
      const access = path.access(path.locate(address(path), bits), { atomic: !!exclusive });
      target.set(path, read(path, access));
      if (exclusive) path.reservation = access;
    },
  };
}

function storeRelease(operands: ArmOperands, size: string): Decoded {
  const [[source, bits], address] = [sized(operands, size), operands.plainAddress()];
  return {
    ...marked(`STR${size}`, "", "L"),
    run: (path) => path.write(path.access(path.locate(address(path), bits)), source.get(path)),
  };
}

/** Its status depends on nothing. */
function storeExclusive(operands: ArmOperands, release: string, size: string): Decoded {
  const [status, [source, bits], address] = [operands.register(32), sized(operands, size), operands.plainAddress()];
  return {
    ...marked(`STXR${size}`, "", release),
    run: (path) => status.set(path, path.storeExclusive(address(path), bits, source.get(path)) ? ZERO : constant(1n)),
  };
}

/** The load of an atomic, and a way to follow it with its store. */
function atomicLoad(path: Path, address: Term, bits: number, discards: boolean): [Term, (data: Term) => void] {
  const place = path.locate(address, bits);
  const access = path.access(place, { atomic: true, discards });
  return [
    read(path, access),
    (data) => path.write(path.access(place, { atomic: true, discards, pair: access.index }), data),
  ];
}

const UPDATES: Readonly<Record<string, Operator>> = {
  ...{ ADD: "add", CLR: "clear", EOR: "xor", SET: "or" },
  ...{ SMAX: "max", SMIN: "min", UMAX: "maxu", UMIN: "minu" },
};

function update(operands: ArmOperands, stem: string, acquire: string, release: string, size: string): Decoded {
  const [source, bits] = sized(operands, size);
  const target = stem.startsWith("ST") ? registerOf("XZR", source.bits) : operands.register(source.bits);
  const address = operands.plainAddress();
  const operator = UPDATES[stem.slice(2)];
  return {
    ...marked(stem + size, acquire, release),
    run(path) {
      const operand = path.slice(source.get(path), 0, bits);
      const [old, write] = atomicLoad(path, address(path), bits, target.zero);
      write(operator ? path.calculate(operator, bits, old, operand) : operand);
      target.set(path, old);
    },
  };
}

function compareAndSwap(operands: ArmOperands, acquire: string, release: string, size: string): Decoded {
  const [compared, bits] = sized(operands, size);
  const [source, address] = [operands.register(compared.bits), operands.plainAddress()];
  return {
    ...marked(`CAS${size}`, acquire, release),
    run(path) {
      const expected = path.slice(compared.get(path), 0, bits);
      const [old, write] = atomicLoad(path, address(path), bits, compared.zero);
      if (!path.decide(path.compute([old, expected], (a, b) => truth(a === b)))) {
        // One that fails may store what it read. That shows only in what `read` says of atomics without a result.
        if (compared.zero && path.choose(2) === 1) write(old);
        return compared.set(path, old);
      }
      write(dependingOn(source.get(path), join(pickedBy(old), pickedBy(expected))));
      // The register holds the same either way, and the processor may take it from the load or leave it as it was.
      if (!compared.zero) compared.set(path, path.choose(2) === 0 ? old : dependingOn(expected, pickedBy(old)));
    },
  };
}

function barrier(name: keyof typeof BARRIERS): Decoded {
  return { run() {}, ordering: { barriers: [BARRIERS[name]] }, stripped: { remedies: [name] } };
}

/** All threads are taken to share the inner domain. */
function dataBarrier(operands: ArmOperands, mnemonic: string): Decoded {
  const [option, kind = "sy"] = operands.take(
    "SY, LD or ST, or ISH or OSH with those",
    /^(?:SY|(?:[IO]SH)?(LD|ST)|[IO]SH)$/i,
  );
  operands.spelt.push(option.toUpperCase());
  return barrier(`${mnemonic}.${kind}`.toLowerCase() as keyof typeof BARRIERS);
}

function instructionBarrier(operands: ArmOperands): Decoded {
  if (operands.peek() === undefined) return barrier("isb");
  operands.take("SY or nothing", /^SY$/i);
  return { ...barrier("isb"), herd: false };
}

const UPDATE = Object.keys(UPDATES).join("|");

export const ACCESSES: readonly Form<ArmOperands>[] = [
  [/^LDR()([BH]?)$/, load],
  [/^STR([BH]?)$/, store],
  [/^(DMB|DSB)$/, dataBarrier],
  [/^ISB$/, instructionBarrier],
  [/^LDR(S)([BHW])$/, load],
  [/^LDUR()([BH]?)$/, (operands, sign, size) => ({ ...load(operands, sign, size), herd: false })],
  [/^STUR([BH]?)$/, (operands, size) => ({ ...store(operands, size), herd: false })],
  [/^LD(A|AP)()R([BH]?)$/, orderedLoad],
  [/^LD(A?)(X)R([BH]?)$/, orderedLoad],
  [/^STLR([BH]?)$/, storeRelease],
  [/^ST(L?)XR([BH]?)$/, storeExclusive],
  [new RegExp(`^(SWP|LD(?:${UPDATE}))(A?)(L?)([BH]?)$`), update],
  [new RegExp(`^(ST(?:${UPDATE}))()(L?)([BH]?)$`), update],
  [/^CAS(A?)(L?)([BH]?)$/, compareAndSwap],
  [/^CLREX$/, () => ({ run: (path) => void (path.reservation = undefined), herd: false })],
];
