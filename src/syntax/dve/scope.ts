import type { Token } from "antlr4ng";
import type { Warn } from "../../model/diagnostic.js";
import type { VariableRef } from "../../model/expression.js";
import type { Channel, Model, Variable } from "../../model/model.js";
import type { Position } from "../../model/source.js";
import { allProcesses } from "../../model/traverse.js";
import type { Parsed } from "../antlr/run-parser.js";
import { exceeds, limitError } from "../limits.js";
import { Problems } from "../problems.js";
import { didYouMean } from "../suggest.js";

export interface VariableDeclaration {
  readonly kind: "variable";
  readonly variable: Variable;
  readonly process?: string;
  readonly initialised: boolean;
}

type Declaration =
  | VariableDeclaration
  | { readonly kind: "channel"; readonly channel: Channel }
  | { readonly kind: "process"; readonly members: Table }
  | { readonly kind: "state" }
  | { readonly kind: "clock" };

/** There is one for globals, channels and processes, and one for each process's variables and states. */
export type Table = Map<string, Declaration>;

/** What a piece of text can see, and where its errors go. */
export interface Scope extends Pick<Parsed<unknown>, "at" | "tokens"> {
  readonly problems: Problems;
  readonly warn: Warn;
  readonly globals: Table;
  /** The name of the property process. */
  readonly property?: string;
  readonly process?: { readonly name: string; readonly members: Table };
  /** The processes that are declared further down. */
  readonly later: ReadonlySet<string>;
  /** Counts values towards the limit on a model's size. */
  readonly reserve: (values: number, position: Position) => void;
}

export function globalScope(parts: Pick<Scope, "at" | "tokens" | "globals" | "property"> & { warn?: Warn }): Scope {
  const problems = new Problems();
  let size = 0;
  const reserve: Scope["reserve"] = (values, position) => {
    if (exceeds("stateSize", (size += values))) problems.fatal(limitError("stateSize", position));
  };
  return { ...parts, warn: parts.warn ?? (() => {}), problems, later: new Set(), reserve };
}

export function declare(scope: Scope, token: Token, declaration: Declaration): void {
  const table = scope.process?.members ?? scope.globals;
  const earlier = table.get(token.text!);
  if (!earlier) table.set(token.text!, declaration);
  else
    scope.problems.error("duplicate-name", `'${token.text}' is already the name of a ${earlier.kind}`, scope.at(token));
}

/** Finds a name in the first table that has it, and reports an error unless it is of the wanted kind. */
export function lookUp<Kind extends Declaration["kind"]>(
  scope: Scope,
  token: Token,
  kind: Kind,
  tables: readonly Table[],
  owner?: string,
): Extract<Declaration, { kind: Kind }> | undefined {
  const name = token.text!;
  const found = tables.find((table) => table.has(name))?.get(name);
  if (found?.kind === kind) return found as Extract<Declaration, { kind: Kind }>;
  if (found?.kind === "clock") {
    const hint = `its process may test ${name} <= 5 or the like as a conjunct of a guard or an invariant, and set ${name} = 0`;
    scope.problems.error("clock-use", `the clock '${name}' cannot be used here`, scope.at(token), hint);
  } else if (found) {
    const hidden = tables.some((table) => table.get(name)?.kind === kind);
    const hiding = hidden ? `the ${found.kind} hides the global ${kind} of that name: rename one of them` : undefined;
    const hint = owner ? memberHint(owner, name, found) : hiding;
    scope.problems.error("wrong-kind", `'${name}' is a ${found.kind}, not a ${kind}`, scope.at(token), hint);
  } else {
    const candidates = tables.flatMap((table) => [...table].filter(([, entry]) => entry.kind === kind));
    const message = owner ? `process ${owner} has no ${kind} '${name}'` : `there is no ${kind} '${name}'`;
    const hint = didYouMean(name, new Map(candidates).keys());
    scope.problems.error(
      `unknown-${kind}`,
      message,
      scope.at(token),
      (owner ? undefined : outsideHint(scope, name)) ?? hint,
    );
  }
  return undefined;
}

/** The declaration that a resolved reference names. */
export function declarationOf({ globals }: Scope, { process, name }: VariableRef): VariableDeclaration {
  const owner = process === undefined ? undefined : globals.get(process);
  return (owner?.kind === "process" ? owner.members : globals).get(name) as VariableDeclaration;
}

function memberHint(owner: string, name: string, { kind }: Declaration): string {
  return `did you mean '${owner}${kind === "state" ? "." : "->"}${name}'?`;
}

/** From outside every process, a bare name may be meant for a member of one. */
function outsideHint({ globals, process }: Scope, name: string): string | undefined {
  for (const [owner, entry] of process ? [] : globals) {
    const member = entry.kind === "process" && entry.members.get(name);
    if (member) return memberHint(owner, name, member);
  }
  return undefined;
}

/** The names of a finished model. */
export function globalsOf(model: Model): Table {
  const variables = (list: readonly Variable[], process?: string): [string, Declaration][] =>
    list.map((variable) => [variable.name, { kind: "variable", variable, process, initialised: true }]);
  const globals: Table = new Map(variables(model.variables));
  for (const channel of model.channels) globals.set(channel.name, { kind: "channel", channel });
  for (const process of allProcesses(model)) {
    const members: Table = new Map(variables(process.variables, process.name));
    for (const state of process.states) members.set(state, { kind: "state" });
    for (const { name } of process.clocks ?? []) members.set(name, { kind: "clock" });
    globals.set(process.name, { kind: "process", members });
  }
  return globals;
}
