import type { Access } from "./footprint.js";
import { append } from "./groups.js";
import type { Location } from "./location.js";

/** The accesses of one owner that read, or that write, one location. A group's identity may serve as a key. */
export interface Conflict<Owner, A> {
  readonly owner: Owner;
  readonly location: Location;
  readonly accesses: readonly A[];
}

/**
 * Two accesses are dependent if one may write what the other may read or write. Where neither does, they commute and
 * neither changes the other's guard. Control flow, committed states and rendezvous are the caller's to consider.
 */
export class Dependence<Owner, A extends Access> {
  private readonly readers = new Map<Location, (Conflict<Owner, A> & { accesses: A[] })[]>();
  private readonly writers = new Map<Location, (Conflict<Owner, A> & { accesses: A[] })[]>();

  constructor(owners: ReadonlyMap<Owner, readonly A[]>) {
    for (const [owner, accesses] of owners) {
      for (const access of accesses) {
        const enter = (index: typeof this.readers, location: Location): void => {
          const last = index.get(location)?.at(-1);
          if (last?.owner === owner) last.accesses.push(access);
          else append(index, location, { owner, location, accesses: [access] });
        };
        for (const location of access.reads) enter(this.readers, location);
        for (const location of access.writes) enter(this.writers, location);
      }
    }
  }

  writersOf(location: Location): readonly Conflict<Owner, A>[] {
    return this.writers.get(location) ?? [];
  }

  /** Everything that depends on the access, its own owner's accesses included. */
  *conflicts({ reads, writes }: Access): Generator<Conflict<Owner, A>> {
    for (const location of reads) if (!writes.has(location)) yield* this.writersOf(location);
    for (const location of writes) {
      yield* this.writersOf(location);
      yield* this.readers.get(location) ?? [];
    }
  }
}
