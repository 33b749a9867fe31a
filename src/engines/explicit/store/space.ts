// Where the arrays of a search lie. They never move, so each needs its address space from the start.

import { append } from "../../../analysis/groups.js";
import { LimitReached } from "../../../model/phase.js";
import { MOST_BYTES, wideMemory } from "../wasm/wide.js";
import type { Arena, Stretch } from "./arena.js";

/** Address space, and how many of its words may have been written. The system backs a page only when it is touched. */
export interface Reservation {
  readonly words: Int32Array;
  dirty: number;
}

export interface Loan<T> {
  readonly item: T;
  /** `needed` is how many bytes its user has asked for, or would have. */
  readonly giveBack: (needed: number) => void;
}

/** A role names what the memory is for, so that it passes to a use of about the same size. */
export interface Space {
  array(role: string): Loan<Reservation>;
  table(role: string): Loan<Stretch>;
  /** After an `Outgrown`, once all is given back: whether the search would get much further if it began again. */
  rearrange(): boolean;
}

/** An array has filled its address space. */
export class Outgrown extends LimitReached {
  constructor() {
    super("memory");
  }
}

/** The most for a buffer that can grow. */
const ARRAY_BYTES = 2 ** 32;

/** Touching a fresh page is slow, so the next search takes over the last one's, unless they were collected. */
const idle = new Map<string, WeakRef<object>[]>();

/** Every array gets as much as it can ever have. */
export const AMPLE_SPACE: Space = {
  array: (role) => reuse(role, () => reserve(ARRAY_BYTES, growable)),
  table: (role) => reuse(role, () => reserve(MOST_BYTES, (bytes) => ({ memory: wideMemory(bytes), start: 0, bytes }))),
  rearrange: () => false,
};

function reuse<T extends object>(role: string, create: () => T): Loan<T> {
  const item = (idle.get(role)?.pop()?.deref() as T | undefined) ?? create();
  return { item, giveBack: () => append(idle, role, new WeakRef(item)) };
}

/** Takes less address space where the system refuses that much. */
function reserve<T>(most: number, allocate: (bytes: number) => T): T {
  for (let bytes = most; bytes >= 2 ** 24; bytes /= 2) {
    try {
      return allocate(bytes);
    } catch (failure) {
      if (!(failure instanceof RangeError)) throw failure;
    }
  }
  throw new LimitReached("memory");
}

/** A plain buffer would count against the machine's memory, and the system would then refuse to start a process. */
function growable(bytes: number): Reservation {
  // A view that would follow the buffer's length is much slower than one of a fixed length.
  return { words: new Int32Array(new SharedArrayBuffer(bytes, { maxByteLength: bytes }), 0, bytes / 4), dirty: 0 };
}

/** Of what is free, an array that has not been seen yet gets this share. */
const FIRST_SHARE = 1 / 24;
/** Rearranging divides one share of the arena by need and one evenly. The rest is for arrays that are opened later. */
const SHARES = { byNeed: 0.88, even: 0.06 };
/** Beginning again must promise this many times the memory. */
const WORTHWHILE = 1.4;

/** Which arrays will grow is not known at first. So all start small, and then share the arena as they have needed it. */
export class RationedSpace implements Space {
  private readonly needs = new Map<string, number>();
  private rations = new Map<string, number>();
  private neededBefore = 0;

  constructor(private readonly arena: () => Arena) {}

  array(role: string): Loan<Reservation> {
    const { item, giveBack } = this.lend(role, ARRAY_BYTES);
    const words = new Int32Array(item.memory.buffer, item.start, item.bytes / 4);
    return { item: { words, dirty: words.length }, giveBack };
  }

  table(role: string): Loan<Stretch> {
    return this.lend(role, MOST_BYTES);
  }

  rearrange(): boolean {
    const { needs } = this;
    const { free } = this.arena();
    const needed = [...needs.values()].reduce((sum, bytes) => sum + bytes, 0);
    if (needed * WORTHWHILE > SHARES.byNeed * free || needed <= 1.1 * this.neededBefore) return false;
    const ration = (bytes: number): number => free * ((SHARES.byNeed * bytes) / needed + SHARES.even / needs.size);
    this.rations = new Map([...needs].map(([role, bytes]) => [role, ration(bytes)]));
    this.neededBefore = needed;
    return true;
  }

  /** A second array in one role, while the first is in use, is a small helper's. */
  private lend(role: string, most: number): Loan<Stretch> {
    const [arena, { rations }] = [this.arena(), this];
    const ration = rations.get(role);
    const item = arena.take(Math.min(most, ration ?? FIRST_SHARE * arena.free));
    if (!item) throw new LimitReached("memory");
    rations.delete(role);
    const giveBack = (needed: number): void => {
      arena.giveBack(item);
      if (ration !== undefined) rations.set(role, ration);
      this.needs.set(role, Math.max(needed, this.needs.get(role) ?? 0));
    };
    return { item, giveBack };
  }
}
