import type { Expr } from "../../src/model/expression.js";

/** Picks one of several conditions, of which exactly one holds in any state. The same question gets the same answer. */
export type Choose = (conditions: readonly Expr[]) => number;

export interface Case<T> {
  readonly conditions: readonly Expr[];
  readonly result: T;
}

/** Runs `build` once for each combination of the choices that it asks for. */
export function* cases<T>(build: (choose: Choose) => T): Generator<Case<T>> {
  const scripts: number[][] = [[]];
  for (let script; (script = scripts.pop());) {
    const answers = new Map<string, number>();
    const conditions: Expr[] = [];
    const given = script;
    const result = build((options) => {
      const key = JSON.stringify(options, withoutPositions);
      if (!answers.has(key)) {
        const answer = given[answers.size] ?? 0;
        if (answers.size >= given.length) {
          for (let other = options.length - 1; other > 0; other--) scripts.push([...answers.values(), other]);
        }
        answers.set(key, answer);
        conditions.push(options[answer]);
      }
      return answers.get(key)!;
    });
    yield { conditions, result };
  }
}

function withoutPositions(key: string, value: unknown): unknown {
  return key === "position" ? undefined : value;
}
