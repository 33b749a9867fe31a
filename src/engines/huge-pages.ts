// With pages of 2 MiB, a large array faults less often and misses the address cache less. Linux mostly gives them only
// on request, and Node cannot make that request itself. Without the optional package `koffi`, pages stay small.

import { createRequire } from "node:module";

interface Koffi {
  load(library: null): { func(prototype: string): (start: bigint, bytes: bigint, advice: number) => number };
  address(view: Int32Array): bigint;
}

const MADV_HUGEPAGE = 14;
const HUGE_PAGE = 2n ** 21n;

let advise: ((words: Int32Array) => void) | undefined;

export function askForHugePages(words: Int32Array): void {
  (advise ??= adviser())(words);
}

function adviser(): (words: Int32Array) => void {
  if (process.platform !== "linux") return () => {};
  try {
    const koffi = createRequire(import.meta.url)("koffi") as Koffi;
    const madvise = koffi.load(null).func("int madvise(uintptr_t, size_t, int)");
    return (words) => {
      const start = koffi.address(words.subarray(0, 1));
      const [first, last] = [start + HUGE_PAGE - 1n, start + BigInt(words.byteLength)].map((at) => at & -HUGE_PAGE);
      if (first < last) madvise(first, last - first, MADV_HUGEPAGE);
    };
  } catch {
    return () => {};
  }
}
