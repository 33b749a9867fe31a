import { all, literal, TRUE } from "../../model/build.js";
import type { Expr } from "../../model/expression.js";
import { isBroken } from "../../model/failure.js";
import type { Model, Process, Transition } from "../../model/model.js";
import { balancedAny, guardPasses } from "../../model/readiness.js";
import { mapExpressions, outgoing, rewrite } from "../../model/traverse.js";
import type { Expressions } from "./expressions.js";
import { indent, options, step } from "./layout.js";
import type { Statements } from "./statements.js";
import { loneSends } from "../steps.js";

/** Holds the number of the busy edge that the claim has just taken, until the system's step completes it. */
const EDGE = "tmp_edge";
const COMPLETE = "complete_edge";

/**
 * The property process as a never claim. A claim moves before the system, but a property's effect runs after it. So a
 * busy edge, one with an effect or a receive, only leaves its number, and the system's step does the rest.
 */
export class Claim {
  private readonly busy: readonly Transition[];

  constructor(
    private readonly model: Model,
    private readonly property: Process,
    private readonly expressions: Expressions,
    private readonly statements: Statements,
  ) {
    this.busy = property.transitions.filter(({ effect, sync }) => effect.length > 0 || sync);
  }

  /** What must precede the system. */
  declarations(): string[] {
    if (this.busy.length === 0) return [];
    const cases = this.busy.map((edge) => {
      const effect = this.statements.effect(mapExpressions(edge, (expr) => this.seenFrom(edge.to, expr)));
      return [`${EDGE} == ${this.number(edge)}`, ...effect].join("; ");
    });
    const body = ["if", ...options([...cases, "else"]), "fi;", `${EDGE} = 0`];
    return [`int ${EDGE};`, `inline ${COMPLETE}() {`, ...indent(body), "}"];
  }

  /** A step of the system that also completes a busy edge: one that receives from the channel, if one is given. */
  systemStep(guard: string, body: readonly string[], channel?: string): string {
    if (this.busy.length === 0) return step(guard, body);
    const allowed = channel === undefined ? `!${this.listening()}` : this.listening(channel);
    return step(`${allowed} && (${guard})`, [...body, `${COMPLETE}()`]);
  }

  /** The channels that the property receives from. */
  channels(): string[] {
    return [...new Set(this.busy.flatMap(({ sync }) => (sync ? [sync.channel] : [])))];
  }

  /** The step of a deadlocked system. Spin's own stuttering would skip states, and could not complete a busy edge. */
  stutter(body: readonly string[]): string {
    if (this.busy.length === 0) return body.length > 0 ? `atomic { timeout -> ${body.join("; ")} }` : "timeout";
    return `atomic { timeout && !${this.listening()} -> ${[...body, `${COMPLETE}()`].join("; ")} }`;
  }

  /** Spin sees only what the claim can follow. If `everything` must be seen, the claim may choose just to look on. */
  lines(everything: boolean): string[] {
    const { initial, states } = this.property;
    const edges = outgoing(this.property);
    const choicesAt = (state: string): string[] => [
      ...this.failures(state),
      ...edges.get(state)!.map((edge) => this.edge(edge)),
    ];
    const choice = (choices: string[]): string[] =>
      indent(choices.length > 0 ? ["if", ...options(choices), "fi;"] : ["false;"]);
    const waits = edges
      .get(initial)!
      .some(({ to, guard, sync, effect }) => to === initial && !guard && !sync && effect.length === 0);
    const start = everything && !waits ? choice([...choicesAt(initial), "true -> do :: true od"]) : [];
    const ordered = [initial, ...states.filter((state) => state !== initial)];
    return [
      "never {",
      ...start,
      ...ordered.flatMap((state) => [`${this.label(state)}:`, ...choice(choicesAt(state))]),
      "}",
    ];
  }

  /** Whether the edge just taken receives from the channel, or from any. */
  private listening(channel?: string): string {
    const listeners = this.busy.filter(({ sync }) => sync && (channel === undefined || sync.channel === channel));
    return `(${listeners.map((edge) => `${EDGE} == ${this.number(edge)}`).join(" || ") || "false"})`;
  }

  private failures(state: string): string[] {
    const { expressions } = this;
    return this.property.assertions
      .filter((assertion) => assertion.state === state)
      .map(({ condition }) => expressions.print(isBroken(this.seenFrom(state, condition), expressions.slots)))
      .map((broken) => `atomic { ${broken} -> assert(false) }; goto ${this.label(state)}`);
  }

  private edge(original: Transition): string {
    const edge = mapExpressions(original, (expr) => this.seenFrom(original.from, expr));
    const sends = edge.sync && loneSends(this.model, edge.sync.channel).map(({ enabled }) => enabled);
    const guard = this.expressions.print(all([guardPasses(this.model, edge), sends ? balancedAny(sends) : TRUE]));
    const number = this.number(original);
    const body = [...this.expressions.checks(edge.guard), ...(number > 0 ? [`${EDGE} = ${number}`] : [])];
    return `${body.length > 0 ? `atomic { ${guard} -> ${body.join("; ")} }` : guard} -> goto ${this.label(edge.to)}`;
  }

  /** The claim's own state is a label, not a variable, but it is known wherever the property can test it. */
  private seenFrom(state: string, expr: Expr): Expr {
    return rewrite(expr, (node) =>
      node.kind === "state" && node.process === this.property.name ? literal(Number(node.state === state)) : node,
    );
  }

  /** From 1, and 0 for an edge that is not busy. */
  private number(edge: Transition): number {
    return this.busy.indexOf(edge) + 1;
  }

  private label(state: string): string {
    return this.expressions.names.label(state, this.property.accepting.includes(state));
  }
}
