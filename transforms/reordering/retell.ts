// Tells a run of the reordered model in the terms of the test: instructions, true values, and what overtook what.

import type { Piece } from "../../src/litmus/paths/access.js";
import type { Path } from "../../src/litmus/paths/path.js";
import { type Input, rowOf, type Term } from "../../src/litmus/paths/terms.js";
import type { Value } from "../../src/litmus/paths/values.js";
import type { Binding, Change, Event, MemoryAccess, Read, StepEvent, Story, Write } from "../../src/results/story.js";
import { placeOf } from "../store-buffers/narrate.js";
import { labelOf, type Reordered } from "./reorder.js";
import { isPerformed, movesIn, type Performed } from "./schedule.js";
import { CUT, END, type Move, START } from "./thread.js";

/** `story` is of the model as it is. `moves` may be its moves in another order. */
export function retell(reordered: Reordered, story: Story, moves = movesIn(reordered, story)): Story {
  const run = moves.filter(isPerformed);
  const teller = new Teller(reordered, run);
  const steps = run.map((move) => teller.step(move));
  const initial = teller.initial();
  // A thread's registers get their values with its last access.
  for (const move of moves.filter(({ does }) => does === "close")) {
    const [last, changes] = [run.findLastIndex(({ thread }) => thread === move.thread), teller.closing(move)];
    if (last >= 0) steps[last] = { ...steps[last], changes: [...steps[last].changes, ...changes] };
    else
      for (const { kind, name, value } of changes)
        initial[initial.findIndex((one) => one.name === name)] = { kind, name, value };
  }
  // Every step makes progress, so a cycle can only stutter.
  const cycle = story.cycle.map((event, i): Event => ({ ...event, number: steps.length + i + 1 }));
  return { ...story, initial, prefix: steps, cycle };
}

class Teller {
  /** What each load has read, and what each piece holds. */
  private readonly values = new Map<Input, Value>();
  private readonly pieces: readonly Piece[];

  constructor(
    private readonly reordered: Reordered,
    private readonly run: readonly Performed[],
  ) {
    this.pieces = reordered.program.memory.cells.flatMap(({ pieces }) => pieces);
    for (const piece of this.pieces) this.values.set(piece, piece.initial);
  }

  initial(): Binding[] {
    const { threads, results } = this.reordered;
    return [
      ...this.pieces.map((piece): Binding => ({
        kind: "global",
        name: this.label(piece),
        value: this.shown(piece, piece.initial),
      })),
      ...threads.map(({ process }): Binding => ({ kind: "control", name: process.name, value: START })),
      ...results.registers.map(({ thread, name }): Binding => ({
        kind: "local",
        name: `P${thread}->${name}`,
        value: 0,
      })),
    ];
  }

  step(move: Performed): StepEvent {
    const { thread, path, does: access } = move;
    const number = this.run.indexOf(move) + 1;
    const place = (instruction: number): StepEvent["place"] =>
      placeOf(this.reordered.test.threads[thread][instruction].position);
    const numberOf = (index: number): number =>
      this.run.findIndex((other) => other.path === path && other.does.index === index) + 1;
    const isWaiting = (index: number): boolean => numberOf(index) === 0 || numberOf(index) > number;
    const action = { process: `P${thread}`, transition: this.reordered.threads[thread].moves.indexOf(move) + 1 };
    const told = (piece: Piece, value: Value): MemoryAccess => {
      const [location, shown] = [this.label(piece), this.shown(piece, value)];
      const exact = typeof shown === "string" ? { shown } : {};
      return { ...action, variable: location, element: 0, location, value: Number(shown) || 0, ...exact };
    };
    const reads = access.loads.map((load): Read => {
      const early = load.forwarded && isWaiting(load.forwarded.access);
      this.values.set(load, early ? this.valueOf(load.forwarded.value) : this.values.get(load.piece)!);
      return { ...told(load.piece, this.values.get(load)!), from: early ? "buffer" : "memory", missed: [] };
    });
    const changes: Change[] = [];
    const writes = access.stores.map(({ piece, value: term }): Write => {
      const [before, value] = [this.values.get(piece)!, this.valueOf(term)];
      this.values.set(piece, value);
      if (before !== value)
        changes.push({
          kind: "global",
          name: this.label(piece),
          before: this.shown(piece, before),
          value: this.shown(piece, value),
        });
      return { ...told(piece, value), route: access.atomic ? "atomic" : "direct" };
    });
    const overtakes = path.accesses
      .filter(({ index }) => index < access.index && isWaiting(index))
      .map(({ index, instruction }) => ({ place: place(instruction)!, event: numberOf(index) || undefined }));
    const [from, to] = [1, 2].map((offset) => `i${access.instruction + offset}`);
    return {
      kind: "step",
      number,
      ...action,
      from,
      to,
      place: place(access.instruction),
      reads,
      writes,
      lost: [],
      overtakes,
      changes,
      pending: [],
    };
  }

  closing({ thread, path }: Move): Change[] {
    const control: Change = {
      kind: "control",
      name: `P${thread}`,
      before: START,
      value: path.ending === "end" ? END : CUT,
    };
    const own = path.ending === "end" ? this.reordered.results.registers.filter((one) => one.thread === thread) : [];
    return [
      control,
      ...own.map(({ name }): Change => ({
        kind: "local",
        name: `P${thread}->${name}`,
        before: 0,
        value: this.register(path, name),
      })),
    ];
  }

  private register(path: Path, name: string): Binding["value"] {
    const bits = Math.max(32, path.widths.get(name) ?? 64);
    const { memory } = this.reordered.program;
    return plain(memory.print(this.valueOf(path.get(name)), bits));
  }

  private valueOf(term: Term): Value {
    return rowOf(term, (input) => input.values.indexOf(this.values.get(input)!));
  }

  private label(piece: Piece): string {
    return labelOf(this.reordered.program.memory, piece);
  }

  /** A part of a cell has no sign. */
  private shown({ cell, bytes }: Piece, value: Value): Binding["value"] {
    const { memory } = this.reordered.program;
    const { declaration, bytes: whole } = memory.cells[cell];
    return plain(memory.print(value, 8 * bytes, bytes < whole || declaration?.type?.unsigned));
  }
}

/** A number, where that is exact. */
function plain(text: string): Binding["value"] {
  return Number.isSafeInteger(Number(text)) ? Number(text) : text;
}
