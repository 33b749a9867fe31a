import type { Warn } from "../model/diagnostic.js";
import type { Expr } from "../model/expression.js";
import type { Model } from "../model/model.js";
import type { Source } from "../model/source.js";
import { runParser } from "./antlr/run-parser.js";
import { readExpression } from "./dve/expressions.js";
import { readFile } from "./dve/file.js";
import { DVE, parseFile } from "./dve/grammar.js";
import { globalScope, globalsOf } from "./dve/scope.js";
import { expectFormat } from "./formats.js";

/** Reads a DVE model. Throws an `InputError`, with several diagnostics if there are. */
export function parseModel(source: Source, warn?: Warn): Model {
  return expectFormat(source, "dve", () => readFile(parseFile(source), warn));
}

/** Reads an expression that observes a model from outside. `offset` and `length` select a stretch of the source. */
export function parseExpression(
  source: Source,
  model: Model,
  options: { offset?: number; length?: number; warn?: Warn } = {},
): Expr {
  const { tree, tokens, at } = runParser(DVE, (parser) => parser.loneExpression(), source, options);
  const scope = globalScope({
    tokens,
    at,
    warn: options.warn,
    globals: globalsOf(model),
    property: model.property?.name,
  });
  const expr = readExpression(scope, tree.expression());
  scope.problems.throwIfAny();
  return expr;
}
