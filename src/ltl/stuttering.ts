// Decides whether a property process can tell a run from one that repeats some of its states.
//
// A word's profile says between which states the automaton can go on it, and whether through an accepting one. Any run
// is a stutter-free run with each letter a stretched to some a^n. By Ramsey's theorem it is enough to compare the two
// on a prefix and a loop, and those matter only by their pair of profiles, of which there are finitely many.

import type { Expr } from "../model/expression.js";
import type { Process } from "../model/model.js";
import { subexpressions } from "../model/traverse.js";
import { printExpression } from "../syntax/print.js";

/** For each pair of states: no path, a path, or a path that leaves an accepting state. */
type Profile = readonly (readonly number[])[];
type Pair = readonly [stretched: Profile, plain: Profile];
const [NONE, PATH, ACCEPTING_PATH] = [0, 1, 2];

const MOST = { states: 16, atoms: 10, pairs: 3000, products: 100_000 };

/** Every search of a check, and every round of a repair, asks again. */
const known = new WeakMap<Process, boolean>();

/** False also where the automaton has data or is too large to decide. */
export function isStutterInvariant(property: Process): boolean {
  if (!known.has(property)) known.set(property, decide(property));
  return known.get(property)!;
}

function decide(property: Process): boolean {
  const letters = isPlain(property) && lettersOf(property);
  const pairs = letters && closure(letters.flatMap((letter) => powers(letter).map((power): Pair => [power, letter])));
  if (!pairs) return false;
  const initial = property.states.indexOf(property.initial);
  const prefixes = distinct(
    pairs.map((pair) => pair.map((profile) => profile[initial].map((path) => Math.min(path, PATH)))),
  );
  const loops = pairs.filter((pair) => pair.every((profile) => key(multiply(profile, profile)) === key(profile)));
  return loops.every(([stretched, plain]) => prefixes.every(([a, b]) => accepts(a, stretched) === accepts(b, plain)));
}

function isPlain({ name, states, variables, assertions, transitions }: Process): boolean {
  const readsItself = (guard?: Expr): boolean =>
    guard !== undefined && subexpressions(guard).some((node) => node.kind === "state" && node.process === name);
  const simple = transitions.every(({ sync, guard }) => !sync && !readsItself(guard));
  return simple && states.length <= MOST.states && variables.length + assertions.length === 0;
}

/** The profile of each valuation of the guards' atoms. Valuations that no state has only make the test stricter. */
function lettersOf({ states, accepting, transitions }: Process): Profile[] | undefined {
  const atoms = new Map<string, number>();
  const tests = transitions.map(({ guard }) => (guard ? testOf(guard, atoms) : () => true));
  if (atoms.size > MOST.atoms) return undefined;
  const letters = Array.from({ length: 2 ** atoms.size }, (_, valuation) => {
    const profile = states.map(() => states.map(() => NONE));
    for (const { from, to } of transitions.filter((_, i) => tests[i](valuation))) {
      profile[states.indexOf(from)][states.indexOf(to)] = accepting.includes(from) ? ACCEPTING_PATH : PATH;
    }
    return profile;
  });
  return distinct(letters);
}

function testOf(guard: Expr, atoms: Map<string, number>): (valuation: number) => boolean {
  if (guard.kind === "literal") return () => guard.value !== 0;
  if (guard.kind === "unary" && guard.operator === "not") {
    const operand = testOf(guard.operand, atoms);
    return (valuation) => !operand(valuation);
  }
  if (guard.kind === "binary" && (guard.operator === "and" || guard.operator === "or")) {
    const [left, right] = [testOf(guard.left, atoms), testOf(guard.right, atoms)];
    return guard.operator === "and" ? (v) => left(v) && right(v) : (v) => left(v) || right(v);
  }
  const text = printExpression(guard);
  if (!atoms.has(text)) atoms.set(text, atoms.size);
  return (valuation) => ((valuation >> atoms.get(text)!) & 1) === 1;
}

function powers(letter: Profile): Profile[] {
  const found = new Map<string, Profile>();
  for (let power = letter; !found.has(key(power)); power = multiply(power, letter)) found.set(key(power), power);
  return [...found.values()];
}

function closure(generators: readonly Pair[]): Pair[] | undefined {
  const found = new Map(generators.map((pair) => [key(...pair), pair]));
  for (const [stretched, plain] of found.values()) {
    if (found.size > MOST.pairs || found.size * generators.length > MOST.products) return undefined;
    for (const generator of generators) {
      const product: Pair = [multiply(stretched, generator[0]), multiply(plain, generator[1])];
      found.set(key(...product), product);
    }
  }
  return [...found.values()];
}

function multiply(first: Profile, second: Profile): Profile {
  return first.map((row) => {
    const product = row.map(() => NONE);
    for (let via = 0; via < row.length; via++) {
      if (row[via] === NONE) continue;
      for (let to = 0; to < row.length; to++) {
        if (second[via][to] !== NONE) product[to] = Math.max(product[to], row[via], second[via][to]);
      }
    }
    return product;
  });
}

/** Whether an idempotent loop is accepted from one of the states reached. */
function accepts(reached: readonly number[], loop: Profile): boolean {
  return reached.some((here, from) => here && loop[from].some((path, to) => path && loop[to][to] === ACCEPTING_PATH));
}

/** A row is one number in base 3. */
function key(...profiles: Profile[]): string {
  let text = "";
  for (const rows of profiles) for (const row of rows) text += `${row.reduce((sum, path) => 3 * sum + path, 0)},`;
  return text;
}

function distinct(profiles: readonly Profile[]): Profile[] {
  return [...new Map(profiles.map((profile) => [key(profile), profile])).values()];
}
