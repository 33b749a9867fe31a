// A folder for one search by another program, and the processes that run in it. Neither outlives the search.

import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { error, InputError } from "../../model/diagnostic.js";
import type { Model } from "../../model/model.js";
import { heed, type Limit, LimitReached } from "../../model/phase.js";
import type { Figures } from "../../results/search.js";
import type { Query } from "../../semantics/trace.js";
import type { Limits } from "../budget.js";
import type { Format, Print } from "../engine.js";
import { availableMemory } from "../host.js";
import type { ExternalOptions } from "./options.js";
import { compiler, memoryOf, sessionOf, signalAll } from "./programs.js";
import { ToolFailure } from "./tool.js";

/** In milliseconds: how often the limits are looked at, and how long a program has to tidy up before it is killed. */
const POLL = 200;
const GRACE = 3000;

/** Up to this many states, an optimising compiler takes longer than it saves. */
const SMALL = 1_000_000;

const ENDINGS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Manner {
  /** Exit codes other than 0, or signals, that are no failure if the output has this. */
  readonly excuse?: { readonly endings: readonly (number | string)[]; readonly output: RegExp };
  /** Finds the states and the transitions so far in a line. */
  readonly progress?: RegExp;
  /** Output that means that memory ran out, whatever the exit code. */
  readonly exhausted?: RegExp;
  /** Output after which the search is of no more use. The program is ended, and that is no failure. */
  readonly enough?: RegExp;
  /** What makes it tidy up and end. */
  readonly ending?: NodeJS.Signals;
  /** A search is held to the memory limit. A launcher runs in the user's folder, where its own files are. */
  readonly role?: "search" | "launcher";
}

export class Workspace {
  /** The last that the tool told of its progress. */
  figures: Figures = { states: 0, transitions: 0 };
  /** The bytes that a search may take on this machine. */
  readonly memory: number;
  private folder = "";
  private leader?: number;
  private interrupted = false;

  constructor(
    private readonly print: Print,
    readonly limits: Limits,
    readonly options: ExternalOptions,
  ) {
    this.memory = limits.maxMemory ?? 0.85 * availableMemory();
  }

  /** Does the work in a fresh folder. A signal that would end this process waits until all is cleared away. */
  async use<T>(work: () => Promise<T>): Promise<T> {
    this.folder = makeFolder(this.options);
    let fatal: NodeJS.Signals | undefined;
    const hear = (signal: NodeJS.Signals): void => {
      if (process.listeners(signal).some((listener) => !OURS.has(listener))) return;
      [fatal, this.interrupted] = [signal, true];
    };
    const clear = (): void => {
      this.kill();
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    };
    OURS.add(hear);
    for (const signal of ENDINGS) process.prependListener(signal, hear);
    process.on("exit", clear);
    try {
      return await work();
    } finally {
      clear();
      process.off("exit", clear);
      for (const signal of ENDINGS) process.off(signal, hear);
      if (fatal) process.kill(process.pid, fatal);
    }
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Prints the model into the file, and returns the text. */
  async write(name: string, format: Format, model: Model, query: Query): Promise<string> {
    const text = await this.print(format, model, query, this.limits);
    try {
      writeFileSync(this.path(name), text);
    } catch (thrown) {
      throw unusable(this.folder, thrown);
    }
    return text;
  }

  async compile(...args: string[]): Promise<void> {
    this.limits.onPhase?.("compiling");
    await this.run([...compiler((this.limits.maxStates ?? Infinity) > SMALL), ...args]);
  }

  /** Holds the figures of a whole search to the limit on states, which the tool may have passed unseen. */
  within<Some extends Figures>(figures: Some): Some {
    this.figures = { states: figures.states, transitions: figures.transitions };
    if (figures.states > (this.limits.maxStates ?? Infinity)) throw new LimitReached("states");
    return figures;
  }

  /** Runs a program, without a shell and under the limits. It returns the lines of both of its streams. */
  async run([program, ...args]: readonly string[], manner: Manner = {}): Promise<string> {
    const { excuse, progress, exhausted, enough, ending = "SIGTERM", role } = manner;
    await heed(this.limits);
    if (role) this.limits.onPhase?.(`running ${basename(program)}`);
    const place = role === "launcher" ? {} : { cwd: this.folder, env: { ...process.env, TMPDIR: this.folder } };
    const child = start(program, args, place);
    this.leader = child.pid;

    let stopped: { reason?: Limit; at: number } | undefined;
    const stop = (reason?: Limit): void => {
      if (!stopped && child.pid) signalAll([-child.pid], ending);
      stopped ??= { reason, at: performance.now() };
    };
    const lines: string[] = [];
    const take = (line: string): void => {
      lines.push(line);
      const [, states, transitions] = progress?.exec(line) ?? [];
      if (states) this.figures = { states: Number(states), transitions: Number(transitions) };
      if (enough?.test(line)) stop();
    };
    if (role) this.figures = { states: 0, transitions: 0 };
    for (const input of [child.stdout, child.stderr]) if (input) createInterface({ input }).on("line", take);
    const timer = setInterval(() => {
      const limit = this.limitMet(role !== undefined);
      if (limit) stop(limit);
      if (stopped && performance.now() - stopped.at > GRACE) this.kill();
    }, POLL);
    child.on("exit", () => this.kill());

    const status = await new Promise<number | string>((settle) => {
      child.on("error", ({ message }) => settle(message));
      child.on("close", (code, signal) => settle(code ?? signal!));
    });
    clearInterval(timer);
    const output = lines.join("\n");
    if (stopped?.reason) throw new LimitReached(stopped.reason);
    if (exhausted?.test(output)) throw new LimitReached("memory");
    if (stopped || status === 0 || (excuse?.endings.includes(status) && excuse.output.test(output))) return output;
    const how = typeof status === "number" || status in constants.signals ? "ended with" : "did not start:";
    throw new ToolFailure(`${basename(program)} ${how} ${typeof status === "number" ? "code " : ""}${status}`, output);
  }

  /** Also reports the progress of a search. */
  private limitMet(searching: boolean): Limit | undefined {
    const { signal, deadline = Infinity, maxStates = Infinity, onProgress } = this.limits;
    if (this.interrupted || signal?.aborted) return "interrupted";
    if (performance.now() > deadline) return "time";
    if (!searching || !this.leader) return undefined;
    const bytes = memoryOf(sessionOf(this.leader));
    onProgress?.({ ...this.figures, depth: 0, bytes });
    return this.figures.states > maxStates ? "states" : bytes > this.memory ? "memory" : undefined;
  }

  private kill(): void {
    if (this.leader) signalAll([-this.leader, ...sessionOf(this.leader)], "SIGKILL");
    this.leader = undefined;
  }
}

/** In a session of its own, so that all that it starts can be found and ended. */
function start(program: string, args: readonly string[], place: SpawnOptions): ChildProcess {
  try {
    return spawn(program, args, { ...place, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  } catch (thrown) {
    throw new ToolFailure(`${basename(program)} did not start: ${(thrown as Error).message}`);
  }
}

/** The listeners of all workspaces. If a signal has any other, that one decides what it means. */
const OURS = new WeakSet<object>();

/** Ranks on other machines cannot see this one's temporary folder, but mostly do see the current one. */
function makeFolder({ workDir, launcher }: ExternalOptions): string {
  const parent = resolve(workDir ?? (launcher === undefined ? tmpdir() : "."));
  try {
    mkdirSync(parent, { recursive: true });
    return mkdtempSync(join(parent, "fencepost-"));
  } catch (thrown) {
    throw unusable(parent, thrown);
  }
}

function unusable(folder: string, thrown: unknown): InputError {
  const message = `cannot write in ${folder}: ${(thrown as NodeJS.ErrnoException).code}`;
  return new InputError(error("bad-output", message, undefined, "name another folder with --work-dir"));
}
