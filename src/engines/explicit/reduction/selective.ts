// Twophase with selective caching. Each successor is replaced by the end of its first phase, so only fully expanded
// states are stored. That end depends on the successor alone, and needs no record.

import type { Machine } from "../compiler/machine.js";
import type { Filter } from "../compiler/protocol.js";
import { equal } from "../store/table.js";
import { type Choice, Selection } from "./selection.js";

/** A phase ends here at the latest, so that limits are tested. */
const LONGEST_PHASE = 4096;

/** `system` runs the first phases. It must label what the search looks for, since a phase ends at any label. */
export function skippingFilter(choice: Choice, system: Machine, { words }: Machine): Filter {
  const selection = new Selection(choice, system);
  const { width, stride } = system.program;
  const landmark = new Int32Array(width);

  const advance = (at: number): boolean => {
    for (let word = 0; word < width; word++) system.words[system.sources + word] = words[at + word];
    system.expand(1);
    if (system.labels(0) !== 0 || selection.choose(system.sources, system.end(0)) === 0) return false;
    const next = system.successors + selection.kept.indexOf(1) * stride;
    for (let word = 0; word < width; word++) words[at + word] = system.words[next + word];
    for (let word = width; word < stride; word++) words[at + word] |= system.words[next + word];
    return true;
  };

  /** Brent's test finds a loop without a list of the states. */
  const firstPhase = (at: number): void => {
    for (let length = 1; length <= LONGEST_PHASE; length++) {
      if ((length & (length - 1)) === 0) for (let word = 0; word < width; word++) landmark[word] = words[at + word];
      if (!advance(at) || equal(landmark, 0, words, at, width)) return;
    }
  };

  return (_, first, count) => {
    for (let step = 0; step < count; step++) firstPhase(first + step * stride);
    return count;
  };
}
