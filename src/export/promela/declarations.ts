import { fits } from "../../model/arithmetic.js";
import { error, InputError } from "../../model/diagnostic.js";
import type { Channel, Model, Process, Type, Variable } from "../../model/model.js";
import { allProcesses } from "../../model/traverse.js";
import type { Names } from "./names.js";

const TYPES: Readonly<Record<Type, string>> = { byte: "byte", int: "short" };
/** Spin's parser runs out of stack on a longer list. */
const MOST_INITIAL_VALUES = 9000;

/** A variable of the model, with the name that it has in Promela. */
export interface Declared {
  readonly name: string;
  readonly variable: Variable;
}

export function declaredVariables(model: Model, names: Names): Declared[] {
  const declare = (variables: readonly Variable[], process?: string): Declared[] =>
    variables.map((variable) => ({ name: names.variable({ process, name: variable.name }), variable }));
  return [
    ...declare(model.variables),
    ...allProcesses(model).flatMap(({ variables, name }) => declare(variables, name)),
  ];
}

export function variableLine({ name, variable }: Declared): string {
  const { type, array, initial } = variable;
  const head = `${TYPES[type]} ${name}${array ? `[${initial.length}]` : ""}`;
  if (initial.every((value) => value === initial[0])) return initial[0] === 0 ? `${head};` : `${head} = ${initial[0]};`;
  // Spin repeats the last value of a short list. It takes no sign there, but does wrap a value around.
  const values = initial.slice(0, initial.findLastIndex((value) => value !== initial.at(-1)) + 2);
  if (values.length <= MOST_INITIAL_VALUES) return `${head} = { ${values.map((value) => value & 65535).join(", ")} };`;
  const message = `Spin cannot read more than ${MOST_INITIAL_VALUES} initial values for one array`;
  throw new InputError(error("promela-limit", message, variable.position));
}

export function channelLines({ name, types, capacity }: Channel, names: Names): string[] {
  if (capacity === 0) return [];
  return [`chan ${names.channel(name)} = [${capacity}] of { ${types!.map((type) => TYPES[type]).join(", ")} };`];
}

export function controlLines({ name, states, initial }: Process, names: Names): string[] {
  const type = fits(states.length - 1, "byte") ? "byte" : "int";
  return [
    ...states.map((state, index) => `#define ${names.state(name, state)} ${index}`),
    `${type} ${names.control(name)} = ${names.state(name, initial)};`,
  ];
}
