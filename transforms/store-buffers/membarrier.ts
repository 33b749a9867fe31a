/**
 * A membarrier waits until each other process has had empty queues at some moment since the caller reached its state
 * and drained its own. The guard sees the queues that are empty now. An earlier moment is recorded by the store that
 * ends it, so flushes need no change, and this works on any kind of buffer.
 */
import {
  all,
  any,
  assign,
  binary,
  conditional,
  FALSE,
  globalRef,
  inState,
  not,
  strengthenGuard,
  TRUE,
} from "../../src/model/build.js";
import { error, InputError } from "../../src/model/diagnostic.js";
import type { Expr, VariableRef } from "../../src/model/expression.js";
import type { Assignment, Model, Process, Transition } from "../../src/model/model.js";
import { barrierStates, bears } from "../../src/model/placement.js";
import { isRendezvous } from "../../src/model/readiness.js";
import { mapTransitions } from "../../src/model/traverse.js";
import { zeroed } from "./buffer.js";
import { bufferedWrites, type BufferOptions } from "./plan.js";
import type { Writer } from "./step.js";

/** What one caller knows of one writer. */
interface Watch {
  readonly caller: string;
  readonly writer: Writer;
  readonly passed: Expr;
  /** For the writer, before it stores. */
  readonly record: Assignment;
  /** For the caller, as it enters or leaves the state. */
  readonly forget: Assignment;
}

/** Takes the processes of `source` once they have their buffers. A `roomy` caller is not held back by the others. */
export function withMembarriers(
  source: Model,
  processes: readonly Process[],
  writers: readonly Writer[],
  { roomy }: BufferOptions,
): readonly Process[] {
  if (!source.processes.some(({ transitions }) => transitions.some((one) => bears(one, "membarrier"))))
    return processes;
  const watches = source.processes
    .filter((caller) => barrierStates(caller).length > 0)
    .flatMap((caller) => {
      const drained = writers.find(({ name }) => name === caller.name)?.drained ?? TRUE;
      return writers.filter(({ name }) => name !== caller.name).map((one) => watch(source, caller, drained, one));
    });
  if (watches.length === 0) return processes;
  return processes.map((process, i) => {
    const states = barrierStates(source.processes[i]);
    const own = watches.filter(({ caller }) => caller === process.name);
    const watchers = watches.filter(({ writer }) => writer.name === process.name);
    const stores = new Set(storing(watchers.at(0)?.writer).map(({ origin }) => origin));
    return mapTransitions(process, (transition) => {
      const { from, to, origin } = transition;
      if (origin.kind === "flush") return transition;
      const effect = [
        ...(stores.has(origin) ? watchers.map(({ record }) => record) : []),
        ...transition.effect,
        ...(states.includes(from) || states.includes(to) ? own.map(({ forget }) => forget) : []),
      ];
      const waits = !roomy && bears(transition, "membarrier") ? own.map(({ passed }) => passed) : [];
      return strengthenGuard({ ...transition, effect }, all(waits));
    });
  });
}

function watch(source: Model, caller: Process, drained: Expr, writer: Writer): Watch {
  refuseCommitted(caller);
  const states = barrierStates(caller);
  const bit = (prefix: string): VariableRef => {
    const origin = { role: "buffer", process: writer.name } as const;
    return globalRef(writer.declare(zeroed(`${prefix}_${writer.name}_${caller.name}`, "byte", origin)));
  };
  const meets = ({ sync }: Transition): boolean => !!sync && isRendezvous(source, sync);
  const passing = caller.transitions.filter(({ from, to }) => states.includes(from) || states.includes(to));
  const seen = bit("seen");
  // The two sides of a rendezvous must not assign one variable. Each then has a bit, and the record is that they differ.
  const asked = passing.some(meets) && storing(writer).some(meets) ? bit("asked") : undefined;
  const moment = all([any(states.map((state) => inState(caller.name, state))), drained, writer.drained]);
  return {
    caller: caller.name,
    writer,
    passed: any([asked ? binary(seen, "!=", asked) : seen, writer.drained]),
    record: assign(seen, conditional(moment, not(asked ?? FALSE), seen)),
    forget: asked ? assign(asked, seen) : assign(seen, FALSE),
  };
}

function storing(writer: Writer | undefined): Transition[] {
  return writer?.plans.filter((plan) => bufferedWrites(plan).length > 0).map(({ transition }) => transition) ?? [];
}

function refuseCommitted({ transitions, committed }: Process): void {
  const call = transitions.find((one) => bears(one, "membarrier") && committed.includes(one.from));
  if (!call) return;
  const message = `a membarrier cannot leave the committed state ${call.from}, where no other process can flush`;
  throw new InputError(error("committed-membarrier", message, call.position));
}
