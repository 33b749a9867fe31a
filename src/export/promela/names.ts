import type { VariableRef } from "../../model/expression.js";

/** Spin copies names into buffers of a fixed size. */
const LONGEST_NAME = 60;

/**
 * Promela names for the model's. Each has a prefix, which no keyword of Promela or C and no macro of the verifier has,
 * and a number where two would otherwise be the same.
 */
export class Names {
  private readonly given = new Map<string, string>();
  private readonly taken = new Set<string>();

  variable({ process, name }: Pick<VariableRef, "process" | "name">): string {
    return process === undefined ? this.name("v", name) : this.name("v", process, name);
  }

  channel(name: string): string {
    return this.name("ch", name);
  }

  /** The variable that holds a process's control state. */
  control(process: string): string {
    return this.name("at", process);
  }

  /** The macro for the number of a control state. */
  state(process: string, state: string): string {
    return this.name("IN", process, state);
  }

  /** Spin tells an accepting state by its label. */
  label(state: string, accepting: boolean): string {
    return this.name(accepting ? "accept" : "claim", state);
  }

  private name(...parts: string[]): string {
    const key = parts.join(" ");
    if (!this.given.has(key)) {
      const wanted = key.replace(/\W/g, "_").slice(0, LONGEST_NAME);
      let name = wanted;
      for (let attempt = 2; this.taken.has(name); attempt++) name = `${wanted}_${attempt}`;
      this.taken.add(name);
      this.given.set(key, name);
    }
    return this.given.get(key)!;
  }
}
