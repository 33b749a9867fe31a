import { error, InputError, type Warn } from "../../model/diagnostic.js";
import type { Expr } from "../../model/expression.js";
import type { Model, Variable } from "../../model/model.js";
import { type Position, textAt } from "../../model/source.js";
import { rewrite, subexpressions } from "../../model/traverse.js";
import { exceeds, limitError } from "../../syntax/limits.js";
import { parseExpression } from "../../syntax/parse.js";
import { didYouMean } from "../../syntax/suggest.js";

/** Definitions that use one another can double in size with each line. */
const MOST_SUBSTITUTED_NODES = 2000;

/**
 * The `#define`s of a file. Each is read when it is first used, and is substituted as a tree. One may use another,
 * unless the model has that name too.
 */
export class Definitions {
  private readonly values = new Map<string, Expr>();
  private readonly reading = new Set<string>();
  private readonly globals: ReadonlySet<string>;
  /** The model, with a variable to stand for each definition. */
  private readonly scope: Model;

  constructor(
    private readonly bodies: ReadonlyMap<string, Position>,
    model: Model,
    private readonly warn?: Warn,
  ) {
    this.globals = new Set([...model.variables, ...model.channels, ...model.processes].map(({ name }) => name));
    const standIns = [...bodies.keys()]
      .filter((name) => !this.globals.has(name))
      .map((name): Variable => ({ name, type: "int", constant: false, array: false, initial: [0] }));
    this.scope = { ...model, variables: [...model.variables, ...standIns] };
  }

  /** DiVinE copies an atom that has no definition into the model, so `x` and `x==1` work for a global x. */
  atom(position: Position): Expr {
    const text = textAt(position);
    if (this.bodies.has(text)) return this.value(text, position);
    const [name] = text.split("=");
    if (this.globals.has(name) || this.bodies.has(name) || name === "true" || name === "false")
      return this.read(position);
    const hint = didYouMean(name, this.bodies.keys()) ?? `add a line '#define ${name} (...)'`;
    throw new InputError(error("unknown-atom", `the atom '${name}' is not defined`, position, hint));
  }

  private value(name: string, use?: Position): Expr {
    if (this.values.has(name)) return this.values.get(name)!;
    if (this.reading.has(name)) throw new InputError(error("circular-atom", `'${name}' is defined by itself`, use));
    if (exceeds("macroNesting", this.reading.size)) throw new InputError(limitError("macroNesting", use));
    this.reading.add(name);
    this.values.set(name, this.read(this.bodies.get(name)!));
    this.reading.delete(name);
    return this.values.get(name)!;
  }

  private read(stretch: Position): Expr {
    let substituted = 0;
    return rewrite(parseExpression(stretch.source, this.scope, { ...stretch, warn: this.warn }), (node) => {
      if (node.kind !== "variable" || node.process !== undefined || this.globals.has(node.name)) return node;
      const value = this.value(node.name, node.position);
      substituted += subexpressions(value).length;
      if (substituted <= MOST_SUBSTITUTED_NODES) return value;
      throw new InputError(error("limit", "the definitions that this one uses are too large", stretch));
    });
  }
}
