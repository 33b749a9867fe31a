import type { Call, Macro } from "./expander.js";
import { append, type Cell, madeText, originOf, plain, type Text } from "./text.js";

/** A macro that stands for a text, in which `$1`, `$#`, `$*` and `$@` give its arguments. */
export function textMacro(body: Text): Macro {
  const spelling = plain(body);
  const holes = [...spelling.matchAll(/\$(\d+|[#*@])/g)];
  return {
    needsArguments: false,
    expand(call, expander) {
      // An empty argument makes no text, but takes time.
      expander.spend(holes.length, call);
      const parts: Text[] = [];
      let [done, length] = [0, body.length];
      for (const { 0: hole, 1: parameter, index } of holes) {
        const filling = usedAt(parameterText(parameter, call), originOf(body[index]));
        expander.afford((length += filling.length), call);
        parts.push(body.slice(done, index), filling);
        done = index + hole.length;
      }
      if (parts.length === 0) return usedAt(body, call.origin);
      const expansion: Cell[] = [];
      for (const part of [...parts, body.slice(done)]) append(expansion, part);
      return usedAt(expansion, call.origin);
    },
  };
}

/** The same for a text that is not in the source. What it gives points to the call. */
export function madeMacro(body: string, needsArguments = false): Macro {
  return { needsArguments, expand: (call, expander) => textMacro(madeText(body, call.origin)).expand(call, expander) };
}

export function quotedList(items: readonly Text[], origin: number): Text {
  const [open, close] = [madeText("`", origin), madeText("'", origin)];
  return commaList(
    items.map((item) => open.concat(item, close)),
    origin,
  );
}

function commaList(items: readonly Text[], origin: number): Text {
  return items.flatMap((item, i) => (i > 0 ? madeText(",", origin).concat(item) : item));
}

function parameterText(parameter: string, { name, args, origin }: Call): Text {
  if (parameter === "#") return madeText(String(args.length), origin);
  if (parameter === "*") return commaList(args, origin);
  if (parameter === "@") return quotedList(args, origin);
  return Number(parameter) === 0 ? madeText(name, origin) : (args[Number(parameter) - 1] ?? []);
}

const LONGEST_NUMBER = 12;

/** A number points to where it is used, since the place that defines it says little about an error. */
function usedAt(text: Text, origin: number): Text {
  const spelling = text.length <= LONGEST_NUMBER ? plain(text) : "";
  return /^-?\d+$/.test(spelling) ? madeText(spelling, origin) : text;
}
