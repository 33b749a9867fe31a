// Under `ulimit -v`, a thread reserves its address space once, and its searches borrow stretches of that.

import { availableParallelism, totalmem } from "node:os";
import { CRAMPED, freeAddressSpace } from "../../host.js";
import { MOST_BYTES, PAGE, wideMemory } from "../wasm/wide.js";

/** In bytes. */
export interface Stretch {
  readonly memory: WebAssembly.Memory;
  readonly start: number;
  readonly bytes: number;
}

/** What the searches may take. V8 aborts the process if it finds no room for its heap or for a thread. */
interface Allowance {
  readonly threads: number;
  readonly bytes: number;
}

const WORKER_BYTES = 192 * 2 ** 20;

/** What Node keeps for itself, of the address space that is free at first. */
const HEADROOM = { share: 1 / 5, least: 2 ** 29, most: 2 ** 32 };

let allowed: Allowance | undefined;

/** The first call settles it. Workers may have a quarter of what is free. */
export function allowance(wanted = 1): Allowance {
  if (!CRAMPED) return { threads: Infinity, bytes: Infinity };
  if (allowed) return allowed;
  const free = Math.max(0, freeAddressSpace());
  const workers = Math.min(Math.max(wanted, availableParallelism()) - 1, Math.floor(free / 4 / WORKER_BYTES));
  const headroom = Math.min(Math.max(HEADROOM.share * free, HEADROOM.least), HEADROOM.most, 0.75 * free);
  return (allowed = { threads: 1 + workers, bytes: Math.min(free - headroom - workers * WORKER_BYTES, totalmem()) });
}

/** For threads that each run searches of their own. */
export function restrictTo(bytes: number): void {
  allowed = { threads: 1, bytes };
}

export class Arena {
  /** Neighbours in one memory are never both listed. */
  private gaps: Stretch[] = [];

  constructor(bytes: number) {
    for (let left = wholePages(bytes); left > 0; left -= MOST_BYTES) {
      const size = Math.min(left, MOST_BYTES);
      this.gaps.push({ memory: wideMemory(size), start: 0, bytes: size });
    }
  }

  get free(): number {
    return this.gaps.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** About that much, or else the largest gap, if there is any. It holds what its last user left. */
  take(wanted: number): Stretch | undefined {
    const bytes = Math.max(PAGE, wholePages(wanted));
    const gap = this.gaps.sort((a, b) => a.bytes - b.bytes).find((one) => one.bytes >= bytes) ?? this.gaps.at(-1);
    if (!gap) return undefined;
    this.gaps = this.gaps.filter((other) => other !== gap);
    if (gap.bytes > bytes) this.gaps.push({ ...gap, start: gap.start + bytes, bytes: gap.bytes - bytes });
    return { ...gap, bytes: Math.min(bytes, gap.bytes) };
  }

  giveBack({ memory, start, bytes }: Stretch): void {
    const before = this.gaps.find((gap) => gap.memory === memory && gap.start + gap.bytes === start);
    const after = this.gaps.find((gap) => gap.memory === memory && gap.start === start + bytes);
    this.gaps = this.gaps.filter((gap) => gap !== before && gap !== after);
    this.gaps.push({
      memory,
      start: before?.start ?? start,
      bytes: (before?.bytes ?? 0) + bytes + (after?.bytes ?? 0),
    });
  }
}

function wholePages(bytes: number): number {
  return PAGE * Math.floor(bytes / PAGE);
}

let arena: Arena | undefined;

export function threadArena(): Arena {
  return (arena ??= new Arena(allowance().bytes));
}
