import type { Budget } from "../../budget.js";
import type { Stretch } from "./arena.js";
import { askForHugePages } from "../../huge-pages.js";
import { Outgrown, type Reservation, type Space } from "./space.js";

/** Huge pages are for arrays of so many words, in a search of so many bytes. A smaller one would not earn back the asking. */
const HUGE_FROM = { words: 2 ** 17, bytes: 4 * 2 ** 20 };

export type Growable = Pick<Region, "words" | "length" | "ensure">;

/** An array of words that grows in place. It never moves, so threads can share it and growth needs no second copy. */
export class Region {
  readonly words: Int32Array;
  /** The words that may be used. They start as 0. */
  length = 0;
  /** The most words that were asked for, with success or without. */
  needed = 0;
  private huge = false;

  constructor(
    private readonly reservation: Reservation,
    private readonly budget: Budget,
  ) {
    this.words = reservation.words;
  }

  ensure(length: number): void {
    if (length <= this.length) return;
    const { reservation } = this;
    this.needed = length;
    if (length > this.words.length) throw new Outgrown();
    const grown = Math.min(this.words.length, Math.max(length, this.length + Math.ceil(this.length / 16), 1024));
    this.budget.spend(4 * (grown - this.length));
    if (!this.huge && grown >= HUGE_FROM.words && this.budget.spent >= HUGE_FROM.bytes) {
      askForHugePages(this.words);
      this.huge = true;
    }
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
    private readonly space: Space,
    private readonly onClose?: () => void,
  ) {}

  open(role: string): Region {
    const { item, giveBack } = this.space.array(role);
    const region = this.use(item);
    this.releases.add(() => giveBack(4 * Math.max(region.needed, region.length)));
    return region;
  }

  /** `needed` is asked at the end. */
  openTable(role: string, needed: () => number): Stretch {
    const { item, giveBack } = this.space.table(role);
    this.releases.add(() => giveBack(needed()));
    return item;
  }

  use(reservation: Reservation): Region {
    const region = new Region(reservation, this.budget);
    this.releases.add(() => this.budget.spend(-4 * region.length));
    return region;
  }

  /** Regions that can be closed earlier than these, and are closed with them at the latest. */
  nested(): Regions {
    const release = (): void => inner.close();
    const inner: Regions = new Regions(this.budget, this.space, () => this.releases.delete(release));
    this.releases.add(release);
    return inner;
  }

  close(): void {
    // Even if a phase is stopped here, nothing may be given back twice.
    const releases = [...this.releases].reverse();
    this.releases.clear();
    for (const release of releases) release();
    this.onClose?.();
  }
}

export function sharedWords(length: number): Int32Array<SharedArrayBuffer> {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}
