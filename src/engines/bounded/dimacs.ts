import { type ChildProcess, spawn } from "node:child_process";
import { error, InputError } from "../../model/diagnostic.js";
import { LimitReached, SLICE } from "../../model/phase.js";
import { residentMemory } from "../host.js";
import type { Assignment } from "./clauses.js";
import type { Question, Solver } from "./solver.js";

/** The exit codes of the SAT competition. */
const SATISFIABLE = 10;
const UNSATISFIABLE = 20;

/** A program that reads DIMACS. It cannot keep what it has learnt, so each question starts it anew. */
export class DimacsSolver implements Solver {
  readonly stride = 1 / 2;
  private readonly texts: Buffer[] = [];
  private clauses = 0;
  private child?: ChildProcess;

  constructor(
    private readonly program: string,
    private readonly maxBytes: number,
  ) {}

  solve({ clauses, variables, goal }: Question): Promise<Assignment | undefined> {
    this.texts.push(Buffer.from(` ${clauses.join(" ")}`.replaceAll(" 0", " 0\n")));
    this.clauses += clauses.reduce((count, literal) => count + Number(literal === 0), 0);
    const child = (this.child = spawn(this.program, ["-q"]));
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) child[stream].on("data", (part) => (output[stream] += part));
    // A program that stops reading has ended, and its exit tells why.
    child.stdin.on("error", () => {});
    for (const text of [`p cnf ${variables} ${this.clauses + 1}\n`, ...this.texts]) child.stdin.write(text);
    child.stdin.end(`${goal} 0\n`);

    return new Promise((resolve, reject) => {
      const watch = setInterval(() => {
        if (residentMemory(child.pid!) > this.maxBytes) reject(new LimitReached("memory"));
      }, SLICE);
      child.on("error", ({ code, message }: NodeJS.ErrnoException) =>
        reject(this.failure(code === "ENOENT" ? "is not on the path" : `cannot be started: ${message}`)),
      );
      child.on("close", (status, signal) => {
        clearInterval(watch);
        const cause = output.stderr.trim().split("\n")[0] || `it ended with ${signal ?? `the exit code ${status}`}`;
        if (status === SATISFIABLE) resolve(readSolution(output.stdout, variables));
        else if (status === UNSATISFIABLE) resolve(undefined);
        // Ctrl-C on a terminal reaches the program too, and may reach it first.
        else reject(signal === "SIGINT" ? new LimitReached("interrupted") : this.failure(`failed: ${cause}`));
      });
    });
  }

  close(): void {
    this.child?.kill("SIGKILL");
  }

  private failure(what: string): InputError {
    const hint = "--solver minisat needs no other program";
    return new InputError(error("solver-failed", `the solver ${this.program} ${what}`, undefined, hint));
  }
}

function readSolution(output: string, variables: number): Assignment {
  const solution = new Uint8Array(variables + 1);
  for (const [line] of output.matchAll(/^v .*/gm)) {
    for (const literal of line.split(/\s+/).map(Number)) if (literal > 0) solution[literal] = 1;
  }
  return solution;
}
