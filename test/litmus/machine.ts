// Random x86 programs, and a machine that runs them with 32-bit words, all four flags and unbounded buffers.
// It shares no code with the product.

import fc from "fast-check";

const [REGISTERS, CELLS] = [
  ["a", "b"],
  ["x", "y"],
];
type Operand = string | number;
export interface Op {
  name: string;
  to?: string;
  from?: Operand;
  lock?: boolean;
  code?: string;
  skip?: number;
}

const register = fc.constantFrom(...REGISTERS);
const cell = fc.constantFrom(...CELLS);
const number = fc.integer({ min: -2, max: 3 });
const code = fc.constantFrom(..."e ne l ge le g s ns b ae be a".split(" "));
const binary = fc.constantFrom("add", "sub", "and", "or", "xor");
const op = (weight: number, fields: object) => ({ weight, arbitrary: fc.record(fields) as fc.Arbitrary<Op> });
const named = (...names: string[]) => fc.constantFrom(...names);

const store = { name: named("mov"), to: cell, from: fc.oneof(fc.integer({ min: 1, max: 2 }), register) };
const load = { name: named("mov"), to: register, from: cell };
const instruction = fc.oneof(
  op(8, store),
  op(6, load),
  op(2, { name: named("mfence", "sfence", "sfence", "lfence") }),
  op(2, { name: binary, to: register, from: fc.oneof(number, register, cell) }),
  op(1, { name: binary, to: cell, from: fc.oneof(number, register), lock: fc.boolean() }),
  op(1, { name: named("inc", "dec"), to: cell, lock: fc.boolean() }),
  op(1, { name: named("inc", "dec"), to: register }),
  op(2, { name: named("xchg", "xadd", "cmpxchg"), to: cell, from: register, lock: fc.boolean() }),
  op(3, { name: named("cmp", "cmp", "test"), to: fc.oneof(register, cell), from: fc.oneof(number, register) }),
  op(4, { name: named("j"), code, skip: fc.integer({ min: 1, max: 3 }) }),
  op(1, { name: named("cmov"), code, to: register, from: fc.oneof(register, cell) }),
);

const thread = (maxLength: number) => fc.array(instruction, { minLength: 2, maxLength, size: "max" });
export const programs = fc.oneof(
  fc.tuple(thread(6), thread(6)),
  fc.tuple(thread(3), thread(3), thread(3)),
  fc.tuple(thread(14)),
) as fc.Arbitrary<Op[][]>;

/** One thread spins until a cell changes, in the middle of its code. */
export const spinning = fc
  .tuple(thread(5), cell, thread(2))
  .map(([other, from, rest]): Op[][] => [
    other,
    [{ name: "mov", to: "a", from }, { name: "cmp", to: "a", from: 0 }, { name: "j", code: "e", skip: -3 }, ...rest],
  ]);

const targetOf = (code: Op[], i: number) => Math.min(code.length, i + 1 + code[i].skip!);

export function printProgram(program: Op[][], att: boolean, condition = ""): string {
  const operand = (o: Operand) => {
    if (typeof o === "number") return `$${o}`;
    return CELLS.includes(o) ? (att ? `(${o})` : `[${o}]`) : att ? `%e${o}x` : `E${o.toUpperCase()}X`;
  };
  const columns = program.map((code, t) => {
    const targets = new Set(code.flatMap(({ skip }, i) => (skip ? [targetOf(code, i)] : [])));
    const label = (i: number) => (targets.has(i) ? `L${t}_${i}: ` : "");
    const cells = code.map(({ name, to, from, lock, code: when = "", skip }, i) => {
      const operands = [to, from].flatMap((o) => (o === undefined ? [] : [operand(o)]));
      const mnemonic = `${lock ? "lock " : ""}${name}${when}${att && to && !when ? "l" : ""}`;
      const rest = skip ? `L${t}_${targetOf(code, i)}` : (att ? operands.reverse() : operands).join(",");
      return `${label(i)}${att ? mnemonic : mnemonic.toUpperCase()} ${rest}`;
    });
    return [`P${t}`, ...cells, label(code.length)];
  });
  const height = Math.max(...columns.map(({ length }) => length));
  const rows = Array.from({ length: height }, (_, row) => ` ${columns.map((c) => c[row] ?? "").join(" | ")} ;`);
  const shown = [...program.flatMap((_, t) => REGISTERS.map((r) => `${t}:${att ? `r${r}x` : operand(r)}`)), ...CELLS];
  return [`${att ? "X86_64" : "X86"} random`, "{ }", ...rows, `locations [${shown.join("; ")}]`, condition].join("\n");
}

interface Core {
  pc: number;
  registers: Record<string, number>;
  flags: { z?: boolean; s?: boolean; c?: boolean; o?: boolean };
  /** Between the halves of an unlocked read-modify-write. */
  held?: number;
  queue: ({ cell: string; value: number } | "sfence")[];
}
type World = { memory: Record<string, number>; cores: Core[] };

function passes({ z, s, c, o }: Core["flags"], code: string) {
  const less = !s !== !o;
  const table = { e: z, ne: !z, l: less, ge: !less, le: z || less, g: !z && !less, s, ns: !s, b: c, ae: !c };
  return { ...table, be: c || z, a: !c && !z }[code];
}

function calculate(core: Core, name: string, a: number, b: number) {
  const sign = { add: 1, xadd: 1, inc: 1, sub: -1, cmp: -1, dec: -1 }[name];
  const exact = sign ? a + sign * b : name === "or" ? a | b : name === "xor" ? a ^ b : a & b;
  const unsigned = sign ? (a >>> 0) + sign * (b >>> 0) : 0;
  const c = name === "inc" || name === "dec" ? !!core.flags.c : unsigned !== unsigned >>> 0;
  core.flags = { z: (exact | 0) === 0, s: (exact | 0) < 0, o: exact !== (exact | 0), c };
  return exact | 0;
}

/** Returns false if the thread has to wait. */
function step({ memory }: World, core: Core, code: Op[], model: string): boolean {
  const { name, to, from = 1, lock, skip, code: when } = code[core.pc];
  const locked = lock || name === "xchg";
  if ((locked || name === "mfence") && core.queue.length > 0) return false;
  const read = (o: Operand) => {
    if (typeof o === "number") return o;
    const own = core.queue.findLast((entry) => entry !== "sfence" && entry.cell === o) as { value: number };
    return core.registers[o] ?? own?.value ?? memory[o];
  };
  const write = (o: string, value: number) => {
    if (o in core.registers) core.registers[o] = value;
    else if (locked || model === "sc") memory[o] = value;
    else core.queue.push({ cell: o, value });
  };
  if (lock === false && !locked && core.held === undefined) return ((core.held = read(to!)), true);
  const [a, b] = [core.held ?? read(to ?? 0), read(from)];
  core.held = undefined;
  core.pc = skip && passes(core.flags, when!) ? targetOf(code, core.pc) : core.pc + 1;
  if (name === "sfence" && core.queue.length > 0) core.queue.push("sfence");
  if (!to) return true;
  if (name === "mov" || name === "xchg") write(to, b);
  else if (name === "cmov") write(to, passes(core.flags, when!) ? b : a);
  else if (name === "cmp" || name === "test") calculate(core, name, a, b);
  else if (name !== "cmpxchg") write(to, calculate(core, name, a, b));
  else if (calculate(core, "cmp", core.registers.a, a) === 0) write(to, b);
  else write("a", a);
  if (name === "xchg" || name === "xadd") write(from as string, a);
  return true;
}

function flush({ memory }: World, { queue }: Core, i: number, model: string): boolean {
  const entry = queue[i];
  if (entry === "sfence") return false;
  if (queue.slice(0, i).some((older) => model === "tso" || older === "sfence" || older.cell === entry.cell))
    return false;
  memory[entry.cell] = entry.value;
  queue.splice(i, 1);
  while (queue[0] === "sfence") queue.shift();
  return true;
}

/** The values in each final state: each thread's two registers, then x and y. */
export function finalValues(program: Op[][], model: string): Set<string> {
  const cores = program.map(() => ({ pc: 0, registers: { a: 0, b: 0 }, flags: {}, queue: [] }));
  const seen = new Set([JSON.stringify({ memory: { x: 0, y: 0 }, cores })]);
  const finals = new Set<string>();
  for (const key of seen) {
    const { memory, cores }: World = JSON.parse(key);
    const attempt = (t: number, move: (world: World, core: Core) => boolean) => {
      const world: World = JSON.parse(key);
      if (move(world, world.cores[t])) seen.add(JSON.stringify(world));
    };
    cores.forEach(({ pc, queue }, t) => {
      if (pc < program[t].length) attempt(t, (world, core) => step(world, core, program[t], model));
      queue.forEach((_, i) => attempt(t, (world, core) => flush(world, core, i, model)));
    });
    if (cores.every(({ pc, queue }, t) => pc === program[t].length && queue.length === 0)) {
      finals.add([...cores.flatMap(({ registers: { a, b } }) => [a, b]), memory.x, memory.y].join());
    }
  }
  return finals;
}
