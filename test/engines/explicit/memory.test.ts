import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { totalmem } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Arena, type Stretch } from "../../../src/engines/explicit/store/arena.js";
import { PAGE } from "../../../src/engines/explicit/wasm/wide.js";
import { availableMemory } from "../../../src/engines/host.js";
import { CLI, fencepost, scratchFolder } from "../../support/command.js";

const GIB = 2 ** 30;

describe("available memory", () => {
  const machine = { "/proc/meminfo": `MemFree: 1024 kB\nMemAvailable:   ${64 * 2 ** 20} kB\n` };
  const among = (files: Record<string, string>) =>
    availableMemory("linux", (path) => ({ ...machine, ...files })[path] ?? "");

  it("is the machine's, outside a limited group", () => {
    expect(among({ "/proc/self/cgroup": "0::/user\n", "/sys/fs/cgroup/user/memory.max": "max\n" })).toBe(64 * GIB);
  });

  it("includes the page cache that fills a container", () => {
    const files = {
      "/proc/self/cgroup": "0::/\n",
      "/sys/fs/cgroup/memory.max": `${8 * GIB}\n`,
      "/sys/fs/cgroup/memory.current": `${8 * GIB}\n`,
      "/sys/fs/cgroup/memory.stat": `anon ${GIB}\ninactive_file ${5 * GIB}\nactive_file ${2 * GIB}\n`,
    };
    expect(among(files)).toBe(7 * GIB);
  });

  it("heeds a scheduler's limit on an enclosing group of version 1", () => {
    const files = {
      "/proc/self/cgroup": "5:cpu:/\n4:memory:/job/step\n0::/\n",
      "/sys/fs/cgroup/memory/job/step/memory.limit_in_bytes": "9223372036854771712\n",
      "/sys/fs/cgroup/memory/job/memory.limit_in_bytes": `${4 * GIB}\n`,
      "/sys/fs/cgroup/memory/job/memory.usage_in_bytes": `${3 * GIB}\n`,
      "/sys/fs/cgroup/memory/job/memory.stat": `inactive_file 0\ntotal_inactive_file ${2 * GIB}\n`,
    };
    expect(among(files)).toBe(3 * GIB);
  });

  it("does not depend on the free pages of macOS", () => {
    expect(availableMemory("darwin")).toBe(0.75 * totalmem());
  });
});

it("lends no byte of an arena twice, and gets it back whole", () => {
  const arena = new Arena(64 * PAGE);
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -8, max: 24 })), (orders) => {
      const lent: Stretch[] = [];
      for (const order of orders) {
        if (order < 0) for (const stretch of lent.splice(order, 1)) arena.giveBack(stretch);
        else lent.push(...[arena.take(order * PAGE) ?? []].flat());
        const sorted = lent.toSorted((a, b) => a.start - b.start);
        expect(sorted.every(({ start, bytes }, i) => start + bytes <= (sorted[i + 1]?.start ?? 64 * PAGE))).toBe(true);
      }
      for (const stretch of lent) arena.giveBack(stretch);
      const whole = arena.take(Infinity)!;
      expect(whole.bytes).toBe(64 * PAGE);
      arena.giveBack(whole);
    }),
  );
});

// Other systems do not enforce the limit.
describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  const folder = scratchFolder();
  const PETERSON = ["fixtures/peterson.dve", "--memory", "tso"];

  function limited(gigabytes: number, args: string[]) {
    const script = `ulimit -v ${gigabytes * 2 ** 20} && exec "$@"`;
    return spawnSync("sh", ["-c", script, "sh", process.execPath, CLI, ...args], { encoding: "utf8" });
  }

  /** Three counters. Each step also copies its counter that many times, which widens the state. */
  function counters(top: number, copies: number) {
    const process = (name: string) => {
      const effects = Array.from({ length: copies }, (_, i) => `, copy[${i}] = 100 * (x % 300) - ${i}`).join("");
      return `process ${name} { int x, copy[${copies + 1}]; state s; init s; trans
        s -> s { effect x = (x + 1) % ${top}${effects}; }; }`;
    };
    const path = join(folder, `${top}-${copies}.dve`);
    writeFileSync(path, `${["A", "B", "C"].map(process).join("\n")} system async;`);
    return [path, "--reduce", "none", "--json"];
  }

  it.each([
    ["a liveness check", "check", ...PETERSON, "--ltl", "G F P_0.CS"],
    ["a repair", "repair", ...PETERSON, "--invariant", "P_0.CS + P_1.CS < 2"],
    ["litmus tests", "litmus", "fixtures/litmus", "--repair", "--threads", "2"],
    ["wide states on threads", "explore", ...counters(32, 12), "--threads", "8"],
    ["liveness on threads", "check", ...counters(50, 0), "--ltl", "G F A->x < 50", "--threads", "3"],
  ])("%s: the same answer in 4 GiB", (_, ...args) => {
    const [free, cramped] = [fencepost(args), limited(4, args)];
    expect(free.stdout).not.toBe("");
    expect([cramped.status, cramped.stdout]).toEqual([free.status, free.stdout]);
  });

  it("rearranges its arrays for a search that outgrows them, and ends with exit 3 when all is used", () => {
    const { status, stdout } = limited(1.5, ["explore", ...counters(1000, 4)]);
    expect({ status, ...JSON.parse(stdout) }).toMatchObject({ status: 3, limit: "memory" });
    expect(JSON.parse(stdout).states).toBeGreaterThan(1_000_000);
  });
});
