// Our whole process against Spin's verifier alone, with no reduction on either side.

import { beemModel, fencepost, geometricMean, median, resultOf } from "./measure.js";
import { pan } from "./pan.js";
import { megabytes, seconds, table, times } from "./table.js";

interface Contest {
  readonly name: string;
  readonly spin: () => ReturnType<typeof pan>;
  readonly ours: readonly string[];
}

export function reachability(): void {
  const models = ["peterson.4", "szymanski.4", "at.4", "elevator2.3", "lamport.6"];
  compare(models.map((name) => ({ name, spin: () => pan(name), ours: ["explore", beemModel(name)] })));
}

/** BEEM's fourth property of each lock: infinitely often, exactly one process is in the critical section. */
export function liveness(): void {
  const someoneEnters = `[] <> (${[0, 1, 2, 3].map((i) => `(P_${i}@CS)`).join(" + ")} == 1)`;
  compare(
    ["peterson.4", "lamport.5", "mcs.3"].map((model) => ({
      name: `${model}.prop4`,
      spin: () => pan(model, someoneEnters),
      ours: ["check", beemModel(`${model}.prop4`), "--reduce", "none"],
    })),
  );
}

function compare(contests: readonly Contest[]): void {
  const row = table(
    "model",
    "states",
    "Spin",
    "1 thread",
    "speed-up",
    "2 threads",
    "speed-up",
    "Spin's memory",
    "ours",
  );
  const ratios = contests.map(({ name, spin: runSpin, ours }) => {
    const spin = runSpin();
    const [one, two] = ["1", "2"].map((threads) =>
      median(() => fencepost(...ours, "--engine", "explicit", "--threads", threads, "--json")),
    );
    const { states } = resultOf<{ states: number }>(two);
    if (two.status !== 0 || Math.abs(states / spin.states - 1) > 0.01)
      throw new Error(`${name}: Spin has ${spin.states} states, we ${states}`);
    const [first, second] = [spin.seconds / one.seconds, spin.seconds / two.seconds];
    const memory = [spin.megabytes, Math.max(one.megabytes, two.megabytes)].map(megabytes);
    row(
      name,
      states,
      seconds(spin.seconds),
      seconds(one.seconds),
      times(first),
      seconds(two.seconds),
      times(second),
      ...memory,
    );
    return [first, second];
  });
  const [first, second] = [0, 1].map((column) => times(geometricMean(ratios.map((pair) => pair[column]))));
  row("geometric mean", "", "", "", first, "", second, "", "");
}
