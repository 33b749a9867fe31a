import { append } from "../../analysis/groups.js";
import { LimitReached } from "../../model/phase.js";
import type { Budget } from "../budget.js";

/** Address space, and how much of it has been written. The system backs a page only when it is touched. */
interface Reservation {
  readonly words: Int32Array;
  dirty: number;
}

/** The most for a buffer that can grow. */
const REGION_BYTES = 2 ** 32;

/** Touching a fresh page is slow, so the next search takes over the last one's, unless they were collected. */
const idle = new Map<string, WeakRef<object>[]>();

/** Takes less address space where the system refuses that much. */
export function reserve<T>(most: number, allocate: (bytes: number) => T): T {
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
  return { words: wordsOf(new SharedArrayBuffer(bytes, { maxByteLength: bytes })), dirty: 0 };
}

/** A view that would follow the buffer's length is much slower than one of a fixed length. */
export function wordsOf(buffer: SharedArrayBuffer): Int32Array<SharedArrayBuffer> {
  return new Int32Array(buffer, 0, buffer.byteLength / 4);
}

/** An array of words that grows in place. It never moves, so threads can share it and growth needs no second copy. */
export class Region {
  readonly words: Int32Array;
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
  private readonly releases = new Set<() => void>();

  constructor(
    private readonly budget: Budget,
    private readonly onClose?: () => void,
  ) {}

  open(role: string): Region {
    return this.use(this.borrow(role, () => reserve(REGION_BYTES, growable)));
  }

  /** A role names what the memory is for, so that it passes to a use of about the same size. */
  borrow<T extends object>(role: string, create: () => T): T {
    const borrowed = (idle.get(role)?.pop()?.deref() as T | undefined) ?? create();
    this.releases.add(() => append(idle, role, new WeakRef(borrowed)));
    return borrowed;
  }

  use(reservation: Reservation): Region {
    const region = new Region(reservation, this.budget);
    this.releases.add(() => this.budget.spend(-4 * region.length));
    return region;
  }

  /** Regions that can be closed earlier than these, and are closed with them at the latest. */
  nested(): Regions {
    const release = (): void => inner.close();
    const inner: Regions = new Regions(this.budget, () => this.releases.delete(release));
    this.releases.add(release);
    return inner;
  }

  close(): void {
    for (const release of [...this.releases].reverse()) release();
    this.releases.clear();
    this.onClose?.();
  }
}

export function sharedWords(length: number): Int32Array<SharedArrayBuffer> {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}
