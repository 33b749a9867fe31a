// Comments that say what the code does. A known word that cannot be obeyed is an error, lest a property go unchecked.

import { type ParserRuleContext, Token } from "antlr4ng";
import type { FileContext, ProcessContext, TransitionContext } from "../../generated/DveParser.js";
import type { Directive, Model, Ordering, Process, Transition } from "../../model/model.js";
import { sharedWrites } from "../../model/placement.js";
import { isGlobal, mapProcesses, targets } from "../../model/traverse.js";
import { DIRECTIVES, KEYWORDS, ORDERINGS } from "../annotation.js";
import { didYouMean } from "../suggest.js";
import { type Remark, remarksOf } from "./remarks.js";
import { lookUp, type Scope } from "./scope.js";

const MEMORIES = ["sc", "tso", "pso"];
const IN_BRACES = "in a transition's braces";
const HOMES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(DIRECTIVES.map((word) => [word, "outside processes"])),
  ...Object.fromEntries(ORDERINGS.map((word) => [word, IN_BRACES])),
  ghost: "before the declaration of a global variable",
  end: "in a process of the system, outside its transitions",
  fence: `${IN_BRACES}, or with a list of states in its process`,
};

export function readAnnotations(scope: Scope, tree: FileContext, model: Model): Model {
  const remarks = remarksOf(scope);
  return remarks.length > 0 ? new Reader(scope, remarks).file(tree, model) : model;
}

class Reader {
  /** Those that have yet to find their place. */
  private readonly left: Set<Remark>;

  constructor(
    private readonly scope: Scope,
    remarks: readonly Remark[],
  ) {
    this.left = new Set(remarks);
  }

  file(tree: FileContext, plain: Model): Model {
    const contexts = new Map(tree.process().map((context) => [context.NAME().getText(), context]));
    const outside = [...this.left].filter((remark) => !tree.process().some((context) => within(remark, context)));
    const directives = this.directives(this.take(outside, DIRECTIVES));
    const ghosts = new Set(this.take(outside, ["ghost"]).flatMap((remark) => this.ghosts(remark, tree)));
    const variables = plain.variables.map((one) => (ghosts.has(one.name) ? { ...one, ghost: true } : one));
    const declared = { ...plain, variables, ...(directives.length > 0 && { directives }) };
    const model = mapProcesses(declared, (process) => this.process(declared, process, contexts.get(process.name)!));
    for (const { keyword } of this.left) this.misplace(keyword);
    return model;
  }

  private take(among: readonly Remark[], keywords: readonly string[]): Remark[] {
    return among.filter((remark) => keywords.includes(remark.keyword.text!) && this.left.delete(remark));
  }

  private directives(remarks: readonly Remark[]): Directive[] {
    let memory: string | undefined;
    return remarks.map(({ keyword, argument }) => {
      const [kind, text] = [keyword.text as Directive["kind"], argument.text!];
      if (kind === "deadlock" || kind === "fair") this.expectNothing(keyword, argument);
      else if (!text) this.refuse(keyword, `'${kind}' needs ${kind === "memory" ? "sc, tso or pso" : "a condition"}`);
      else if (kind === "memory" && !MEMORIES.includes(text)) this.refuse(argument, "expected sc, tso or pso");
      else if (kind === "memory" && (memory ??= text) !== text)
        this.refuse(argument, `the memory is ${memory} already`);
      // A macro's text would point to its definition.
      const { source, offset, length } = this.scope.at(keyword);
      return {
        kind,
        text,
        position: { source, offset: offset + length + argument.start - keyword.stop - 1, length: 0 },
      };
    });
  }

  /** The whole declaration that follows, or the one name. */
  private ghosts({ keyword, argument }: Remark, tree: FileContext): string[] {
    this.expectNothing(keyword, argument);
    const tokens = this.scope.tokens.getTokens();
    const { tokenIndex, line } = tokens[keyword.tokenIndex];
    const isCode = ({ channel }: Token): boolean => channel === Token.DEFAULT_CHANNEL;
    const [previous, next] = [tokens.slice(0, tokenIndex).findLast(isCode), tokens.slice(tokenIndex).find(isCode)!];
    const declarators = tree
      .variables()
      .flatMap((declaration) =>
        declaration.declarator().filter(({ start }) => [declaration.start, start].includes(next)),
      );
    // At the end of a line, it was meant for the declaration before it.
    if (declarators.length === 0 || (previous?.line === line && next.line > line)) this.misplace(keyword);
    return declarators.map((declarator) => declarator.NAME().getText());
  }

  private process(model: Model, process: Process, context: ProcessContext): Process {
    const own = [...this.left].filter((remark) => within(remark, context));
    if (own.length === 0) return process;
    const edges = context.transitions()?.transition() ?? [];
    const inner = edges.map((edge) => own.filter((remark) => inBraces(remark, edge)));
    const nested = new Set(inner.flat());
    const listings = this.take(
      own.filter((remark) => !nested.has(remark) && (remark.words.length > 0 || remark.keyword.text === "end")),
      ["end", "fence", "sfence"],
    ).map((remark) => ({ kind: remark.keyword.text, states: this.states(remark, process) }));
    const listed = (wanted: string): string[] =>
      listings.flatMap(({ kind, states }) => (kind === wanted ? states : []));
    const transitions = process.transitions.map((transition, i) => {
      const orderings = [
        ...(["fence", "sfence"] as const)
          .filter((kind) => listed(kind).includes(transition.from))
          .map((kind) => ({ kind })),
        ...this.take(inner[i], ORDERINGS).flatMap(({ keyword, words }) =>
          this.orderings([keyword, ...words], model, transition),
        ),
      ];
      return orderings.length > 0 ? { ...transition, orderings } : transition;
    });
    const ends = [...new Set(listed("end"))];
    return { ...process, transitions, ...(ends.length > 0 && { ends }) };
  }

  private states({ keyword, words }: Remark, { name }: Process): string[] {
    if (words.length === 0) this.refuse(keyword, `'${keyword.text}' needs a list of states`);
    const { members } = this.scope.globals.get(name) as { members: Scope["globals"] };
    return words.filter((word) => lookUp(this.scope, word, "state", [members], name)).map(({ text }) => text!);
  }

  /** Several may share a comment, as in `fence, atomic x, y`. */
  private orderings([keyword, ...words]: readonly Token[], model: Model, transition: Transition): Ordering[] {
    const kind = ORDERINGS.find((known) => known === keyword.text);
    if (!kind) return (this.misplace(keyword), []);
    const written = targets(transition).filter(isGlobal);
    const next = words.findIndex(({ text }) => KEYWORDS.includes(text!) && !written.some(({ name }) => name === text));
    const own = next < 0 ? words : words.slice(0, next);
    const others = next < 0 ? [] : this.orderings(words.slice(next), model, transition);
    if (kind === "atomic") {
      if (own.length === 0) this.refuse(keyword, "'atomic' needs a variable or '*'");
      const variables = own.flatMap((word) => this.atomics(word, model, transition));
      return [...variables.map((variable) => ({ kind, variable })), ...others];
    }
    const numbered = (kind === "fence" || kind === "sfence") && /^[1-9]\d*$/.test(own.at(0)?.text ?? "");
    this.expectNothing(keyword, own.at(Number(numbered)));
    const part = numbered ? Number(own[0].text) : 1;
    return [{ kind, ...(part > 1 && { part }) }, ...others];
  }

  private atomics(word: Token, model: Model, transition: Transition): string[] {
    const written = sharedWrites(model, transition);
    if (word.text === "*") return written;
    if (written.includes(word.text!)) return [word.text!];
    const hint =
      didYouMean(word.text!, written) ?? `it writes ${written.join(", ") || "none"}; name an array without an index`;
    this.refuse(word, `this transition does not write a shared variable '${word.text}'`, hint);
    return [];
  }

  private expectNothing(keyword: Token, surplus?: Token): void {
    if (surplus?.text)
      this.refuse(surplus, `expected nothing more after '${keyword.text}'`, "a semicolon parts two annotations");
  }

  private misplace(keyword: Token): void {
    const word = keyword.text === "sfence" ? "fence" : keyword.text!;
    this.refuse(keyword, `'${keyword.text}' cannot stand here`, `it goes ${HOMES[word]}`);
  }

  private refuse(token: Token, message: string, hint?: string): void {
    this.scope.problems.error("bad-annotation", message, this.scope.at(token), hint);
  }
}

function within({ keyword: { tokenIndex } }: Remark, { start, stop }: ParserRuleContext): boolean {
  return start!.tokenIndex < tokenIndex && tokenIndex < stop!.tokenIndex;
}

function inBraces(remark: Remark, edge: TransitionContext): boolean {
  return within(remark, edge) && edge.LBRACE().symbol.tokenIndex < remark.keyword.tokenIndex;
}
