// The macros that `divine combine` gives every model. The names that they generate are DiVinE's, since properties
// refer to them.
import { builtin, numberArgument } from "./builtins.js";
import type { Call, Expander, Macro } from "./expander.js";
import { append, type Cell, madeText, plain, type Text } from "./text.js";
import { madeMacro, textMacro } from "./user-macro.js";

/** The diversion that holds relay processes until the system line. */
const RELAYS = 1;

function quote(text: string): string {
  return `\`${text}'`;
}

/** The body once for each value of the counter. A loop with a separator always runs for its last value. */
function loop(call: Call, expander: Expander, separator?: Text): Text {
  const { args, origin } = call;
  const [counter, body = []] = [quote(plain(args[0])), args[3]];
  const [first, last] = [1, 2].map((i) => numberArgument(call, i, expander));
  const close = madeText(`${quote("")}popdef(${counter})`, origin);
  const space = madeText(" ", origin);
  const start = separator ? Math.min(first, last) : first;
  const round = `pushdef(${counter},${last})`.length + body.length + (separator?.length ?? 0) + close.length;
  expander.afford((last - start) * round, call);
  const rounds: Cell[] = [];
  for (let value = start; value <= last; value++) {
    append(rounds, madeText(`pushdef(${counter},${value})`, origin));
    append(rounds, body);
    if (separator) append(rounds, space.concat(value < last ? separator : [], space));
    append(rounds, close);
  }
  return rounds;
}

/** Bounds may come in quotes, so they go through `eval` on their way to a second call, which has them as numbers. */
function looping(expand: Macro["expand"]): Macro {
  const again = madeMacro("$0(`$1',eval($2),eval($3),`$4',`$5')");
  return builtin((call, expander) => {
    const computed = [1, 2].every((i) => /^-?\d+$/.test(plain(call.args[i])));
    return computed ? expand(call, expander) : again.expand(call, expander);
  });
}

function setDefault({ args: [name, value = []] }: Call, expander: Expander): void {
  if (!expander.lookUp(plain(name))) expander.definitions(plain(name)).push(textMacro(value));
}

/** A macro whose expansion is computed from the spelling of its arguments. */
function template(write: (...args: string[]) => string): Macro {
  return builtin(({ args, origin }) => madeText(write(plain(args[0]), plain(args[1])), origin));
}

function container(name: string, size: string): string {
  return `byte ${name}[${size}]; byte ${name}_act = 0; define(${quote(`${name}_size`)}, ${size})`;
}

function dropFront(name: string): string {
  const shifts = `forloop(\`_cell', 1, ${name}_size - 1, ${quote(`${name}[decr(_cell)] = ${name}[_cell], `)})`;
  return `${shifts}${name}[decr(${name}_size)] = 0, ${name}_act = ${name}_act - 1`;
}

interface Relay {
  readonly variables: string;
  readonly states: readonly string[];
  readonly edges: readonly string[];
}

/** A channel `c` as two rendezvous channels, with a process between them. */
function relay(design: (channel: string, bound: string) => Relay): Macro {
  return template((c, bound) => {
    const { variables, states, edges } = design(c, bound);
    const ends = `define(${quote(`${c}!`)}, ${c}_in!)define(${quote(`${c}?`)}, ${c}_out?)`;
    const body = `${variables} state ${states.join(", ")}; init ${states[0]}; trans ${edges.join(", ")};`;
    return `channel ${c}_in, ${c}_out; ${ends}divert(${RELAYS})process channel_${c} { ${body} }\ndivert(0)`;
  });
}

function queueRelay(c: string, size: string): Relay {
  const edges = [
    `q -> q { guard not (buf_act == ${size}); sync ${c}_in?buf[buf_act]; effect buf_act = buf_act + 1; }`,
    `q -> q { guard not (buf_act == 0); sync ${c}_out!buf[0]; effect ${dropFront("buf")}; }`,
  ];
  return { variables: container("buf", size), states: ["q"], edges };
}

/** Holds one message. `lose` is the body of an edge that drops it, and `delivered` an effect of handing it on. */
function slotRelay(c: string, variables: string, lose?: string, delivered = ""): Relay {
  const loss = lose === undefined ? [] : [`tr -> ready { ${lose} }`];
  const edges = [`ready -> tr { sync ${c}_in?v; }`, ...loss, `tr -> ready { sync ${c}_out!v; ${delivered} }`];
  return { variables, states: ["ready", "tr"], edges };
}

export const PRELUDE: Readonly<Record<string, Macro>> = {
  default: builtin(setDefault),
  forloop: looping((call, expander) => loop(call, expander)),
  myloop: looping((call, expander) => loop(call, expander, call.args[4] ?? [])),
  forallx: madeMacro("forloop(`x', 0, N - 1, `$1')", true),
  bool: madeMacro("byte"),
  true: madeMacro("1"),
  false: madeMacro("0"),

  stack: template(container),
  queue: template(container),
  empty: template((name) => `${name}_act == 0`),
  full: template((name) => `${name}_act == ${name}_size`),
  top: template((name) => `${name}[${name}_act - 1]`),
  front: template((name) => `${name}[0]`),
  push: template((name, value) => `${name}[${name}_act] = ${value}, ${name}_act = ${name}_act + 1`),
  pop: template((name) => `${name}[${name}_act - 1] = 0, ${name}_act = ${name}_act - 1`),
  pop_front: template(dropFront),

  buffer_channel: relay(queueRelay),
  async_channel: relay((c) => slotRelay(c, "byte v;")),
  loosy_channel: relay((c) => slotRelay(c, "byte v;", "")),
  bounded_loosy_channel: relay((c, most) =>
    slotRelay(c, "byte v, lost = 0;", `guard lost < ${most}; effect lost = lost + 1;`, "effect lost = 0;"),
  ),
  system: madeMacro(`undivert(${RELAYS})${quote("system")}`),
};
