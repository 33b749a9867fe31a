// Our answers, repairs and logs against herd7 7.58 and its log tools.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { herdText } from "../../src/report/litmus-text.js";
import type { LitmusMemory } from "../../src/results/litmus.js";
import { printWeak, table, weakPrograms } from "../litmus/axioms.js";
import { answer } from "../litmus/support.js";
import { scratchFolder } from "../support/command.js";
import { corpusFiles, corpusSource } from "../support/corpus.js";
import { EFFORT } from "../support/seed.js";

const cwd = scratchFolder();
const MODELS: Record<string, string> = {
  aarch64: "aarch64.cat",
  rvwmo: "riscv.cat",
  ztso: "riscv-tso.cat",
};

const tool = (name: string, ...args: string[]) => execFileSync(name, args, { cwd, encoding: "utf8", stdio: "pipe" });
const saved = (name: string, text: string) => (writeFileSync(join(cwd, name), text), name);
const herd = (text: string, memory: string) =>
  tool("herd7", ...(memory in MODELS ? ["-model", MODELS[memory]] : []), saved("t.litmus", text));

const essence = (log: string) => ({
  states: log
    .split("\n")
    .filter((line) => line.endsWith(";"))
    .sort(),
  verdict: /^Observation \S+ (\w+)/m.exec(log)?.[1],
  hash: /^Hash=(.*)/m.exec(log)?.[1],
});

/** A test whose hash we do not print is compared without it. */
async function expectSame(text: string, memory: LitmusMemory) {
  const [ours, theirs] = [essence(herdText(await answer(text, { memory }))), essence(herd(text, memory))];
  // herd7 loses some runs of CAS that need no reordering at all.
  const sequential = text.includes("CAS") ? (await answer(text, { memory: "sc" })).states : [];
  const states = [...new Set([...theirs.states, ...sequential])].sort();
  expect.soft(ours, text).toEqual({ ...theirs, states, hash: ours.hash && theirs.hash });
}

const sample = (folder: string, size: number) => {
  const files = corpusFiles(folder, ".litmus");
  return files
    .filter((_, i) => i % Math.ceil(files.length / (size * EFFORT)) === 0)
    .map((file) => corpusSource(file).text);
};

describe.each([
  ["aarch64", "litmus-weak/aarch64"],
  ["rvwmo", "litmus-weak/riscv"],
  ["ztso", "litmus-weak/riscv"],
  ["tso", "litmus/litmus-tests-x86"],
] as const)("under %s", (memory, folder) => {
  test("herd7 finds the outcome gone from repaired and weakened tests", async () => {
    let changed = 0;
    for (const text of sample(folder, 24)) {
      const { kind, repair } = await answer(text, { memory, weaken: true });
      if (repair!.verdict !== "repaired") continue;
      changed++;
      expect(essence(herd(repair!.text!, memory)).verdict, repair!.text).toBe(kind === "Required" ? "Always" : "Never");
    }
    expect(changed).toBeGreaterThan(3);
  });

  test("the log tools read our log, and find no difference from herd7's", async () => {
    const texts = sample(folder, 6);
    const blocks = await Promise.all(texts.map(async (text) => herdText(await answer(text, { memory }))));
    const logs = [saved("ours", blocks.join("")), saved("theirs", texts.map((text) => herd(text, memory)).join(""))];
    expect(tool("msum7", ...logs).match(/^Test /gm)).toHaveLength(texts.length);
    expect(tool("mcmp7", ...logs).trim()).toBe("");
    expect(tool("mdiff7", ...logs)).not.toMatch(/;$/m);
    expect(tool("mcompare7", ...logs)).not.toMatch(/ [+-]\[|Warning/);
  });
});

test.each(["aarch64", "rvwmo", "ztso"] as const)("random programs under %s", async (memory) => {
  for (const program of fc.sample(weakPrograms, 10 * EFFORT)) await expectSame(printWeak(program, memory), memory);
});

/** Each entry is a few instructions, of which `@` is a fresh label. */
const IDIOMS = {
  aarch64: [
    ...[
      "LDR W0,[X10]",
      "LDR W1,[X11]",
      "STR W5,[X10]",
      "STR W0,[X11]",
      "STLR W6,[X11]",
      "LDAR W1,[X10]",
      "LDAPR W0,[X11]",
    ],
    ...[
      "SWP W5,W0,[X10]",
      "SWPAL W6,W1,[X11]",
      "SWPA W6,WZR,[X10]",
      "LDADDA W5,W0,[X11]",
      "LDSETL W6,W1,[X10]",
      "STADDL W5,[X10]",
    ],
    ...[
      "CAS W0,W6,[X10]",
      "CASA W1,W5,[X11]",
      "CASAL W0,W5,[X11]",
      "LDXR W0,[X10]/STXR W2,W5,[X10]",
      "LDAXR W1,[X11]/STLXR W2,W6,[X11]",
    ],
    ...[
      "CMP W0,#1/CSEL W1,W5,W6,EQ/STR W1,[X10]",
      "CBZ W0,@/@:/ISB",
      "CBNZ W1,@/STR W6,[X10]/@:",
      "DMB LD",
      "DMB ISHST",
      "DSB ST",
    ],
  ],
  rvwmo: [
    ...["lw x1,0(x10)", "lw x2,0(x11)", "sw x5,0(x10)", "sw x1,0(x11)", "sw.rl x6,0(x11)", "lw.aq x2,0(x10)"],
    ...["amoswap.w x1,x5,(x10)", "amoadd.w.aq x2,x6,(x11)", "amoor.w.rl x0,x5,(x11)", "amomax.w.aq.rl x1,x6,(x10)"],
    ...["lr.w x1,0(x10)/sc.w x3,x5,0(x10)", "lr.w.aq x2,0(x11)/sc.w.rl x1,x6,0(x11)", "beq x1,x0,@/sw x6,0(x10)/@:"],
    ...["fence r,r", "fence w,r", "fence.tso", "fence rw,w"],
  ],
};

test.each(["aarch64", "rvwmo", "ztso"] as const)("random atomics and dependencies under %s", async (memory) => {
  const [name, r, idioms] = memory === "aarch64" ? ["AArch64", "X", IDIOMS.aarch64] : ["RISCV", "x", IDIOMS.rvwmo];
  const thread = fc.array(fc.constantFrom(...idioms), { minLength: 2, maxLength: 3 });
  for (const program of fc.sample(fc.tuple(thread, thread), 10 * EFFORT)) {
    const columns = program.map((code, t) => code.flatMap((idiom, i) => idiom.replaceAll("@", `L${t}${i}`).split("/")));
    const initial = [0, 1].map((t) => `${t}:${r}10=x; ${t}:${r}11=y; ${t}:${r}5=${1 + t}; ${t}:${r}6=${3 + t};`);
    const shown = [0, 1].flatMap((t) => (r === "X" ? [0, 1, 2] : [1, 2, 3]).map((n) => `${t}:${r}${n}`));
    await expectSame(
      `${name} t\n{ ${initial.join(" ")} }\n${table(columns)}\nlocations [${shown.join("; ")}; x; y]\n`,
      memory,
    );
  }
});

const FORMS = {
  AArch64: [
    ...[
      "MOV W2,#-1",
      "mov X2, #16",
      "MOVZ X2,#5,LSL #16",
      "MOVN W2,#5",
      "MVN W2,W3",
      "NEG W2,W3",
      "MOVK X2,#5,LSL #16",
      "SXTW X2,W3",
    ],
    ...[
      "ADD W2,W3,#4",
      "ADD X2,X3,X3,LSL #2",
      "ADD X2,X3,W3,UXTW #2",
      "SUBS W2,W3,W4",
      "AND W2,W3,#6",
      "BIC W2,W3,W4",
      "MUL W2,W3,W4",
    ],
    ...[
      "LSL W2,W3,#2",
      "LSR W2,W3,W4",
      "ASR W2,W3,#1",
      "TST W3,#1/CSET W2,NE",
      "CMP W3,W4/CSINC W2,W3,W4,HI",
      "CMP W4,#9/CSNEG W2,W3,W4,GE",
    ],
    ...[
      "TBZ W3,#1,L/MOV W2,#1/L:",
      "CMP W3,W4/B.LS L/MOV W2,#1/L:",
      "DMB ISH",
      "DSB OSHLD",
      "STR W3,[X1,#0]",
      "STR W3,[X1,#4]!/LDR W2,[X1]",
    ],
    ...[
      "LDR W2,[X1],#4",
      "STR W3,[X1,X4,LSL #2]",
      "STR W3,[X1,W4,SXTW #2]",
      "LDRSW X2,[X1]",
      "LDUMAX W3,W2,[X1]",
      "STEOR W3,[X1]",
      "LDCLRAL W3,WZR,[X1]",
    ],
  ],
  RISCV: [
    ...[
      "li x2,-1",
      "xori x2,x3,-1",
      "addi x2,x3,0",
      "mv sp,gp",
      "addiw x2,x3,-9",
      "slli x2,x3,2",
      "sub x2,x3,x4",
      "slt x2,x4,x3",
    ],
    ...["blt x4,x3,L/li x2,1/L:", "j L/li x2,1/L:", "fence", "sw x3,4(x1)/lw x2,4(x1)", "lw x2,(x1)"],
  ],
  X86_64: [
    ...[
      "movl $70000,4(%rcx)",
      "movl $7,0(%rcx,%rdx,4)",
      "lock xchgl %ebx,(%rcx)",
      "MOVNTI %ebx,(%rcx)",
      "shl $2,%ebx",
      "and $6,%ebx",
    ],
    ...["cmpl $7,%ebx/jne L/incl %eax/L:", "lock; cmpxchgl (%rcx),%ebx", "movl $1,[x]", "nop", "lfence"],
  ],
};

test.each([
  ["AArch64", "aarch64", "0:X1=t; 0:X3=7; 0:X4=1", "0:X2"],
  ["RISCV", "rvwmo", "0:x1=t; 0:x3=7; 0:x4=1", "0:x2"],
  ["X86_64", "tso", "0:rcx=t; 0:rbx=0x7; 0:rdx=1", "0:rax; 0:rbx"],
] as const)("the forms of %s give herd7's values and hash", async (name, memory, initial, shown) => {
  for (const form of FORMS[name]) {
    await expectSame(
      `${name} t\n{ int t[2]={3,5}; ${initial}; }\n${table([form.split("/")])}\nlocations [${shown}; t[1]; t[0]]\n`,
      memory,
    );
  }
});
