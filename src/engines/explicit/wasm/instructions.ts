import { CRAMPED } from "../../host.js";

/** WebAssembly instructions, as nested bytes. Operands are code too, so they compose like expressions. */
export type Code = number | readonly Code[];

export function sizeOf(code: Code): number {
  if (typeof code === "number") return 1;
  let size = 0;
  for (let i = 0; i < code.length; i++) size += typeof code[i] === "number" ? 1 : sizeOf(code[i]);
  return size;
}

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(Math.floor(value / 0x80))];
}

export const I32 = 0x7f;
export const END = 0x0b;
const VOID = 0x40;

export const constant = (value: number): Code => [0x41, signed(value | 0)];
export const wideConstant = (value: number): Code => [0x42, signed(value)];

function operator(opcode: number): (left: Code, right: Code) => Code {
  return (left, right) => [left, right, opcode];
}

export const eq = operator(0x46);
export const ne = operator(0x47);
export const lt = operator(0x48);
export const below = operator(0x49);
export const gt = operator(0x4a);
export const above = operator(0x4b);
export const le = operator(0x4c);
export const ge = operator(0x4e);
export const add = operator(0x6a);
export const sub = operator(0x6b);
export const mul = operator(0x6c);
export const div = operator(0x6d);
export const rem = operator(0x6f);
export const and = operator(0x71);
export const or = operator(0x72);
export const xor = operator(0x73);
export const shl = operator(0x74);
export const shr = operator(0x75);
export const shrUnsigned = operator(0x76);
export const isZero = (value: Code): Code => [value, 0x45];
export const signExtend16 = (value: Code): Code => [value, 0xc1];
export const plus = (value: Code, addend: number): Code => (addend === 0 ? value : add(value, constant(addend)));
/** Divides in 64 bits, where the least integer over -1 does not trap. */
export const divWide = (left: Code, right: Code): Code => [left, 0xac, right, 0xac, 0x7f, 0xa7];

/**
 * V8 reserves 10 GiB around a memory with 32-bit addresses, and so saves its bounds checks. Where there is no room for
 * that, a model's code runs on a memory with 64-bit addresses. This makes a value into an address or a size for either.
 */
export const pointer = (value: Code): Code => (CRAMPED ? widen(value) : value);
export const widen = (value: Code): Code => [value, 0xad];

export const loadAt = (at: Code, offset: number): Code => [at, 0x28, 2, unsigned(offset)];
export const storeAt = (at: Code, offset: number, value: Code): Code => [at, value, 0x36, 2, unsigned(offset)];
export const load = (address: Code, offset = 0): Code => loadAt(pointer(address), offset);
export const store = (address: Code, offset: number, value: Code): Code => storeAt(pointer(address), offset, value);
export const loadByte = (address: Code, offset: number): Code => [pointer(address), 0x2d, 0, unsigned(offset)];
export function storeByte(address: Code, offset: number, value: Code): Code {
  return [pointer(address), value, 0x3a, 0, unsigned(offset)];
}

export function zeroFill(address: number, bytes: number): Code {
  return [pointer(constant(address)), constant(0), pointer(constant(bytes)), 0xfc, 0x0b, 0];
}

/** A local, or a word at a fixed address. */
export interface Cell {
  readonly get: Code;
  set(value: Code): Code;
}

export function local(index: number): Cell {
  return { get: [0x20, unsigned(index)], set: (value) => [value, 0x21, unsigned(index)] };
}

export function word(address: number): Cell {
  return { get: load(constant(0), address), set: (value) => store(constant(0), address, value) };
}

export const call = (index: number, ...operands: Code[]): Code => [operands, 0x10, unsigned(index)];
export const callIndirect = (index: Code, ...operands: Code[]): Code => [operands, index, 0x11, 0, 0];
export const when = (test: Code, body: Code): Code => [test, 0x04, VOID, body, END];
export const branch = (test: Code, yes: Code, no: Code): Code => [test, 0x04, VOID, yes, 0x05, no, END];
export const choose = (test: Code, yes: Code, no: Code): Code => [test, 0x04, I32, yes, 0x05, no, END];
/** Like `choose`, but it evaluates both alternatives and does not branch. */
export const select = (test: Code, yes: Code, no: Code): Code => [yes, no, test, 0x1b];
export const doWhile = (body: Code, test: Code): Code => [0x03, VOID, body, test, 0x0d, 0, END];

/** Runs the body that belongs to the value, if there is one. The keys are small and not negative. */
export function jumpTable(value: Code, bodies: ReadonlyMap<number, Code>): Code {
  const keys = [...bodies.keys()];
  const depths = new Array<number>(keys.reduce((a, b) => Math.max(a, b)) + 1).fill(keys.length);
  keys.forEach((key, depth) => (depths[key] = depth));
  return [
    [...keys, 0].map(() => [0x02, VOID]),
    [value, 0x0e, unsigned(depths.length), depths.map(unsigned), unsigned(keys.length)],
    keys.map((key, depth) => [END, bodies.get(key)!, 0x0c, unsigned(keys.length - depth - 1)]),
    END,
  ];
}
