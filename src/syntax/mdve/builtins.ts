import { error } from "../../model/diagnostic.js";
import { calculate } from "./calculate.js";
import type { Call, Expander, Macro } from "./expander.js";
import { madeText, plain, type Text } from "./text.js";
import { quotedList, textMacro } from "./user-macro.js";

export function builtin(expand: Macro["expand"]): Macro {
  return { needsArguments: true, expand };
}

/** The value of an argument that must be an integer expression. */
export function numberArgument(call: Call, index: number, expander: Expander): number {
  const text = plain(call.args[index]);
  const value = calculate(text);
  if (!Number.isNaN(value)) return value;
  const name = /\b[A-Za-z_]\w*/.exec(text)?.[0];
  const hint =
    name && `'${name}' is not defined here: give it a value with -D ${name}=VALUE or default(${name}, VALUE)`;
  const message = `${call.name} cannot compute '${text
    .trim()
    .slice(0, 80)
    .replace(/[\s\p{Cc}]+/gu, " ")}'`;
  return expander.fail(error("macro-arithmetic", message, expander.at(call), hint));
}

function numeric(compute: (call: Call, expander: Expander) => number): Macro {
  return builtin((call, expander) => madeText(String(compute(call, expander)), call.origin));
}

function refused(code: string, reason: string): Macro {
  return builtin((call, expander) => expander.fail(error(code, `the macro ${call.name} ${reason}`, expander.at(call))));
}

function ifelse({ args }: Call): Text | undefined {
  let i = 0;
  for (; i + 2 < args.length; i += 3) if (plain(args[i]) === plain(args[i + 1])) return args[i + 2];
  return i > 0 ? args[i] : undefined;
}

function evaluate(call: Call, expander: Expander): number {
  if (call.args.length === 1) return numberArgument(call, 0, expander);
  return expander.fail(error("unsupported", "eval with a radix or a width is not supported", expander.at(call)));
}

function substr(call: Call, expander: Expander): Text {
  const [start, length] = [1, 2].map((i) => (i < call.args.length ? numberArgument(call, i, expander) : undefined));
  return (start ?? 0) < 0 || (length ?? 0) < 0 ? [] : call.args[0].slice(start).slice(0, length);
}

function undivert(call: Call, expander: Expander): void {
  expander.undivert(call.args.length > 0 ? call.args.map((_, i) => numberArgument(call, i, expander)) : undefined);
}

function divert(call: Call, expander: Expander): void {
  expander.diversion = plain(call.args[0]) ? numberArgument(call, 0, expander) : 0;
}

const OUTSIDE = "include sinclude syscmd esyscmd maketemp mkstemp debugfile".split(" ");
const UNSUPPORTED =
  "changequote changecom changeword defn indir builtin translit regexp patsubst format m4wrap m4exit errprint".split(
    " ",
  );

/** The part of m4 that models use. */
export const BUILTINS: Readonly<Record<string, Macro>> = {
  define: builtin(({ args: [name, body = []] }, m4) => void m4.definitions(plain(name)).splice(-1, 1, textMacro(body))),
  pushdef: builtin(({ args: [name, body = []] }, m4) => void m4.definitions(plain(name)).push(textMacro(body))),
  popdef: builtin(({ args }, m4) => args.forEach((name) => m4.definitions(plain(name)).pop())),
  undefine: builtin(({ args }, m4) => args.forEach((name) => m4.definitions(plain(name)).splice(0))),
  ifdef: builtin(({ args }, m4) => args[m4.lookUp(plain(args[0])) ? 1 : 2]),
  ifelse: builtin(ifelse),
  shift: builtin(({ args, origin }) => quotedList(args.slice(1), origin)),
  eval: numeric(evaluate),
  incr: numeric((call, m4) => (numberArgument(call, 0, m4) + 1) | 0),
  decr: numeric((call, m4) => (numberArgument(call, 0, m4) - 1) | 0),
  len: numeric(({ args }) => args[0].length),
  index: numeric(({ args }) => plain(args[0]).indexOf(plain(args[1]))),
  substr: builtin(substr),
  dnl: { needsArguments: false, expand: (_, m4) => void m4.input.takeLine() },
  divert: { needsArguments: false, expand: divert },
  undivert: { needsArguments: false, expand: undivert },
  ...Object.fromEntries(
    OUTSIDE.map((name) => [name, refused("macro-refused", "is refused: a model cannot reach files or programs")]),
  ),
  ...Object.fromEntries(UNSUPPORTED.map((name) => [name, refused("unsupported", "is not supported")])),
};
