import { type Budget, LimitReached } from "../budget.js";

/** Address space, and how much of it has been written. The system backs a page only when it is touched. */
interface Reservation {
  readonly words: Int32Array<SharedArrayBuffer>;
  dirty: number;
}

/** A typed array can be no longer. */
export const MAX_WORDS = 2 ** 32;

/** Touching a fresh page is slow, so the next search takes over the last one's, unless they were collected. */
const idle = new Map<string, WeakRef<Reservation>[]>();

function reserve(words: number): Reservation {
  try {
    return { words: new Int32Array(new SharedArrayBuffer(4 * words)), dirty: 0 };
  } catch (failure) {
    if (failure instanceof RangeError && words > 2 ** 16) return reserve(words / 4);
    throw new LimitReached("memory");
  }
}

/** An array of words that grows in place. It never moves, so threads can share it and growth needs no second copy. */
export class Region {
  readonly words: Int32Array<SharedArrayBuffer>;
  /** The words that may be used. They start as 0. */
  length = 0;

  constructor(
    private readonly reservation: Reservation,
    private readonly budget: Budget,
  ) {
    this.words = reservation.words;
  }

  ensure(length: number): void {
    if (length <= this.length) return;
    const { reservation } = this;
    if (length > this.words.length) throw new LimitReached("memory");
    const grown = Math.min(this.words.length, Math.max(length, this.length + Math.ceil(this.length / 16), 1024));
    this.budget.spend(4 * (grown - this.length));
    this.words.fill(0, this.length, Math.min(grown, reservation.dirty));
    reservation.dirty = Math.max(reservation.dirty, grown);
    this.length = grown;
  }
}

/** The regions of one search. */
export class Regions {
  private readonly held: { role: string; reservation: Reservation; region: Region }[] = [];

  constructor(private readonly budget: Budget) {}

  /** A role names what the region is for, so that it takes over one of about the same size. */
  open(role: string, maxWords = MAX_WORDS): Region {
    const reservation = idle.get(role)?.pop()?.deref() ?? reserve(maxWords);
    const region = new Region(reservation, this.budget);
    this.held.push({ role, reservation, region });
    return region;
  }

  close(): void {
    for (const { role, reservation, region } of this.held.splice(0).reverse()) {
      this.budget.spend(-4 * region.length);
      idle.set(role, [...(idle.get(role) ?? []), new WeakRef(reservation)]);
    }
  }
}

export function sharedWords(length: number): Int32Array<SharedArrayBuffer> {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}
