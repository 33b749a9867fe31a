// What steps read and write. Two steps commute, and neither enables or disables the other, unless one writes what the other touches.

import type { Expr, VariableRef } from "../../../model/expression.js";
import type { Model } from "../../../model/model.js";
import { isRendezvous } from "../../../model/readiness.js";
import { slotsOf } from "../../../model/slots.js";
import type { Move } from "../../../semantics/interpreter.js";
import type { Term, Terms } from "./terms.js";

/** Sets of slots. They go by the text alone, so that no verdict rests on the range analysis. */
export interface Access {
  readonly reads: bigint;
  readonly writes: bigint;
}

export const NO_ACCESS: Access = { reads: 0n, writes: 0n };

/** A sender's access includes that of everyone who may receive from it. */
export function accessesOf(model: Model, moves: readonly Move[], terms: Terms): Access[] {
  const own = moves.map(accessFinder(model, terms));
  const receivers = new Map<string, Access>();
  moves.forEach(({ transition: { sync } }, i) => {
    if (sync?.kind === "receive" && isRendezvous(model, sync))
      receivers.set(sync.channel, union(own[i], receivers.get(sync.channel)));
  });
  return moves.map(({ transition: { sync } }, i) => union(own[i], sync && receivers.get(sync.channel)));
}

function accessFinder(model: Model, terms: Terms): (move: Move) => Access {
  const slots = slotsOf(model);
  /** Stands for whether anyone is in a committed state, which every step asks. */
  const commitment = span(slots.all.length);
  const known = new Map<Term, bigint>();
  const within = ({ operands }: Term): bigint => operands.reduce((set, operand) => set | readBy(operand), 0n);
  const readBy = (term: Term): bigint => {
    if (!known.has(term)) known.set(term, namedBy(term) | within(term));
    return known.get(term)!;
  };

  return ({ process, transition: { from, to, guard, sync, effect } }) => {
    const control = span(slots.process(process.name).slot);
    let [reads, writes] = [control | commitment, from === to ? 0n : control];
    const read = (expr: Expr): void => void (reads |= readBy(terms.of(expr)));
    const write = (target: VariableRef): void => {
      read(target);
      writes |= namedBy(terms.of(target));
    };
    if (process.committed.includes(from) || process.committed.includes(to)) writes |= commitment;
    if (guard) read(guard);
    if (sync?.kind === "send") sync.values.forEach(read);
    else sync?.targets.forEach(write);
    if (sync && !isRendezvous(model, sync)) writes |= span(slots.channel(sync.channel).slot);
    for (const { target, value } of effect) {
      write(target);
      read(value);
    }
    return { reads, writes };
  };
}

function namedBy(term: Term): bigint {
  if (term.kind === "element") return term.values ? 0n : span(term.slot, term.length);
  return term.kind === "slot" ? span(term.slot) : 0n;
}

function span(first: number, length = 1): bigint {
  return ((1n << BigInt(length)) - 1n) << BigInt(first);
}

export function union(a: Access, b = NO_ACCESS): Access {
  return { reads: a.reads | b.reads, writes: a.writes | b.writes };
}
