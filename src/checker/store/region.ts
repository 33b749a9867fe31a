import { totalmem } from "node:os";
import { type Budget, LimitReached } from "../budget.js";

/** Address space, and how much of it has been written. The system backs a page only when it is touched. */
interface Reservation {
  readonly words: Int32Array<SharedArrayBuffer>;
  dirty: number;
}

const GIB = 2 ** 30;
/** The most for a growable buffer, and for any array of words. */
const [GROWABLE_BYTES, MAX_BYTES] = [4 * GIB, 16 * GIB];

/** Touching a fresh page is slow, so the next search takes over the last one's, unless they were collected. */
const idle = new Map<string, WeakRef<Reservation>[]>();

/**
 * The system does not count a growable buffer against its memory. It does count a larger, plain one, and refuses to
 * start a child process once those add up to more than it has. So each role that needs one has a share.
 */
function reserve(share: number): Reservation {
  const wanted = share === 0 ? 0 : Math.min(MAX_BYTES, GIB * Math.floor((share * totalmem()) / GIB));
  for (let bytes = Math.max(wanted, GROWABLE_BYTES); bytes >= 2 ** 20; bytes /= 2) {
    try {
      const buffer = new SharedArrayBuffer(bytes, bytes > GROWABLE_BYTES ? undefined : { maxByteLength: bytes });
      return { words: wordsOf(buffer), dirty: 0 };
    } catch (failure) {
      if (!(failure instanceof RangeError)) throw failure;
    }
  }
  throw new LimitReached("memory");
}

/** A view that would follow the buffer's length is much slower than one of a fixed length. */
export function wordsOf(buffer: SharedArrayBuffer): Int32Array<SharedArrayBuffer> {
  return new Int32Array(buffer, 0, buffer.byteLength / 4);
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
  private readonly inner = new Set<Regions>();

  constructor(
    private readonly budget: Budget,
    private readonly onClose?: () => void,
  ) {}

  /**
   * A role names what the region is for, so that it takes over one of about the same size. It can grow to 4 GiB, or to
   * its share of the machine's memory if that is more.
   */
  open(role: string, share = 0): Region {
    const reservation = idle.get(role)?.pop()?.deref() ?? reserve(share);
    const region = new Region(reservation, this.budget);
    this.held.push({ role, reservation, region });
    return region;
  }

  /** Regions that can be closed earlier than these, and are closed with them at the latest. */
  nested(): Regions {
    const inner = new Regions(this.budget, () => this.inner.delete(inner));
    this.inner.add(inner);
    return inner;
  }

  close(): void {
    for (const inner of this.inner) inner.close();
    this.onClose?.();
    for (const { role, reservation, region } of this.held.splice(0).reverse()) {
      this.budget.spend(-4 * region.length);
      idle.set(role, [...(idle.get(role) ?? []), new WeakRef(reservation)]);
    }
  }
}

export function sharedWords(length: number): Int32Array<SharedArrayBuffer> {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}
