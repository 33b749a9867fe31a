import type {
  ChannelContext,
  ChannelsContext,
  DeclaratorContext,
  ExpressionContext,
  SizeContext,
  VariablesContext,
} from "../../generated/DveParser.js";
import { fits, TYPE_RANGE } from "../../model/arithmetic.js";
import { buildModel, literal } from "../../model/build.js";
import { warning } from "../../model/diagnostic.js";
import type { Expr } from "../../model/expression.js";
import type { Channel, Type, Variable } from "../../model/model.js";
import { Slots } from "../../model/slots.js";
import { mapChildren, subexpressions } from "../../model/traverse.js";
import { catchFault, evaluate, Fault } from "../../semantics/evaluate.js";
import { exceeds, type Limit, limitError } from "../limits.js";
import { INVALID, readExpression } from "./expressions.js";
import { declarationOf, declare, type Scope } from "./scope.js";

export function declareVariables(scope: Scope, context: VariablesContext): Variable[] {
  const type = context.type().getText() as Type;
  const constant = !!context.CONST();
  return context.declarator().map((declarator) => {
    const name = declarator.NAME().symbol;
    const size = declarator.size();
    const length = size ? readSize(scope, size, 1, "arraySize") : 1;
    const position = scope.at(name);
    scope.reserve(length, position);
    const given = readInitialiser(scope, declarator, type, length);
    const initial = Array.from({ length }, (_, element) => given[element] ?? 0);
    const variable = { name: name.text!, type, constant, array: !!size, initial, position };
    declare(scope, name, { kind: "variable", variable, process: scope.process?.name, initialised: given.length > 0 });
    return variable;
  });
}

function readInitialiser(scope: Scope, declarator: DeclaratorContext, type: Type, length: number): number[] {
  const values = declarator.values();
  if (!values) return [];
  const name = declarator.NAME().getText();
  if (!values.LBRACE() !== !declarator.size()) {
    const message = values.LBRACE()
      ? `'${name}' is not an array, and takes one value`
      : `the array '${name}' takes a list in braces`;
    scope.problems.error("initialiser", message, scope.at(values));
    return [0];
  }
  const items = values.expression();
  const given = items.map((item) => constantValue(scope, item, false) ?? 0);
  given.slice(0, length).forEach((value, i) => {
    const { min, max } = TYPE_RANGE[type];
    if (!fits(value, type))
      scope.problems.error("initialiser", `${value} does not fit ${type} (${min}..${max})`, scope.at(items[i]));
  });
  // Generated models pad their lists with zeros, and lose nothing by it.
  if (given.slice(length).some((value) => value !== 0)) {
    const message = `'${name}' has room for ${length} of these ${given.length} values, and the rest are ignored`;
    scope.warn(warning("surplus-initialiser", message, scope.at(items[length])));
  }
  return given;
}

export function declareChannels(scope: Scope, context: ChannelsContext): Channel[] {
  const types = context
    .types()
    ?.type_()
    .map((type) => type.getText() as Type);
  return context.channel().map((declarator) => {
    const name = declarator.NAME().symbol;
    const channel = {
      name: name.text!,
      types,
      capacity: readCapacity(scope, declarator, !!types),
      position: scope.at(name),
    };
    scope.reserve(channel.capacity * (types?.length ?? 0), channel.position);
    declare(scope, name, { kind: "channel", channel });
    return channel;
  });
}

function readCapacity(scope: Scope, declarator: ChannelContext, typed: boolean): number {
  const size = declarator.size();
  const name = declarator.NAME().getText();
  if (size && typed) return readSize(scope, size, 0, "channelCapacity");
  if (size || typed) {
    const [message, hint] = typed
      ? ["a typed channel needs a size", `write ${name}[0] for a rendezvous`]
      : ["a channel with a size needs a type", `write channel {byte} ${name}${size!.getText()};`];
    scope.problems.error("channel-size", message, scope.at(declarator), hint);
  }
  return 0;
}

function readSize(scope: Scope, context: SizeContext, least: number, limit: Limit): number {
  const size = constantValue(scope, context.expression(), true) ?? least;
  const position = scope.at(context.expression());
  if (size < least) scope.problems.error("size", `the size is ${size}, and must be at least ${least}`, position);
  else if (exceeds(limit, size)) scope.problems.add(limitError(limit, position));
  else return size;
  return least;
}

const NO_SLOTS = new Slots(buildModel({ processes: [] }));

/** A size may read constants. An initialiser may also read the variables that have one. */
function constantValue(scope: Scope, context: ExpressionContext, constantsOnly: boolean): number | undefined {
  return constantOf(scope, readExpression(scope, context), constantsOnly);
}

export function constantOf(scope: Scope, expr: Expr, constantsOnly: boolean): number | undefined {
  const valueOf = (expr: Expr): number => evaluate(substitute(expr), NO_SLOTS, () => 0);
  const substitute = (expr: Expr): Expr => {
    if (expr.kind === "state") throw new Fault("a state test has no value in a declaration", expr.position);
    if (expr.kind !== "variable") return mapChildren(expr, substitute);
    const { variable, initialised } = declarationOf(scope, expr);
    if (constantsOnly && !variable.constant) throw new Fault(`'${expr.name}' is not a constant`, expr.position);
    if (!initialised) throw new Fault(`'${expr.name}' has no initial value to read`, expr.position);
    const index = expr.index ? valueOf(expr.index) : 0;
    if (index in variable.initial) return literal(variable.initial[index]);
    throw new Fault(`index ${index} is outside ${expr.name}[0..${variable.initial.length - 1}]`, expr.position);
  };
  if (subexpressions(expr).includes(INVALID)) return undefined;
  const value = catchFault(() => valueOf(expr));
  if (!(value instanceof Fault)) return value;
  scope.problems.error("not-constant", value.message, value.position);
  return undefined;
}
