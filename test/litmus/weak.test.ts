import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/litmus/parse.js";
import { litmus } from "../../src/pipeline/litmus/answer.js";
import { runReordered } from "../../src/pipeline/litmus/reordered.js";
import { timelineOf } from "../../src/report/html/timeline.js";
import { herdText, repairText } from "../../src/report/litmus-text.js";
import type { StepEvent } from "../../src/results/story.js";
import { CLI } from "../support/command.js";
import { runs } from "../support/seed.js";
import { allowedValues, printWeak, table, weakPrograms } from "./axioms.js";
import { finalValues, printProgram, programs, spinning } from "./machine.js";
import { answer, asCondition, fixture, hasOutcome, valuesIn } from "./support.js";
import { expectCheapestBarriers, weakFixture } from "./weak-support.js";

test.each(["aarch64", "rvwmo", "ztso"] as const)("under %s, reordering finds what the axioms allow", async (memory) => {
  const property = fc.asyncProperty(weakPrograms, async (program) => {
    const text = printWeak(program, memory);
    expect(valuesIn((await answer(text, { memory })).states), text).toEqual(allowedValues(program, memory));
  });
  await fc.assert(property, runs(40));
});

test("on x86, reordering finds what a direct machine does, with values of any size", async () => {
  const choices = [fc.constantFrom("sc", "tso", "pso"), fc.boolean(), fc.constantFrom(1, 0x2aaaaaab)] as const;
  const property = fc.asyncProperty(fc.oneof(programs, spinning), ...choices, async (small, memory, att, scale) => {
    const program = small.map((code) =>
      code.map((op) => (typeof op.from === "number" ? { ...op, from: (op.from * scale) | 0 } : op)),
    );
    const text = printProgram(program, att);
    const { run } = await runReordered(parseLitmus({ name: "t", text }), memory, { threads: 1, timeout: 60 });
    expect(run.exact, text).toBe(true);
    expect("states" in run && valuesIn(run.states), text).toEqual(finalValues(program, memory));
  });
  await fc.assert(property, runs(40));
});

test("an outcome that only reordering allows has a trace to it, and is repaired at the least cost", async () => {
  const property = fc.asyncProperty(
    weakPrograms,
    fc.constantFrom("aarch64", "rvwmo"),
    fc.nat(),
    async ([first, second], memory, pick) => {
      // Each thread touches both cells, which makes it likely that the order matters.
      const program = [first, second].map((code, t) =>
        code.map((one, i) => ({ ...one, fence: "", cell: (i + t) % 2 ? "x" : "y" }) as const),
      );
      const [weak, strong] = [memory, "sc" as const].map((model) =>
        answer(printWeak(program, memory), { memory: model }),
      );
      const [{ states }, { states: sequential }] = [await weak, await strong];
      const relaxed = states.filter((line) => !sequential.includes(line));
      fc.pre(relaxed.length > 0);
      const line = relaxed[pick % relaxed.length];
      const text = printWeak(program, memory, asCondition(line));

      const { initial, prefix } = (await answer(text, { memory, trace: true })).trace!;
      const final = new Map(
        [...initial, ...prefix.flatMap(({ changes }) => changes)].map(({ name, value }) => [name, value]),
      );
      for (const [, thread, name, value] of line.matchAll(/(?:(\d):|\[)(\w+)\]?=(\d+)/g)) {
        expect(final.get(thread ? `P${thread}->${name}` : name) ?? 0, text).toBe(Number(value));
      }
      expect(
        prefix.some((event) => (event as StepEvent).overtakes!.length > 0),
        text,
      ).toBe(true);
      await expectCheapestBarriers(text, memory, 4);
    },
  );
  await fc.assert(property, runs(6));
});

describe("repair", () => {
  const passing = weakFixture("arm-message-passing");
  const kinds = async (...request: Parameters<typeof answer>) =>
    (await answer(...request)).placement!.map(({ kind }) => kind);

  test("message passing takes two barriers, or a release and an acquire", async () => {
    expect(await kinds(passing, { repair: true, using: "fence" })).toEqual(["dmb.st", "dmb.ld"]);
    expect(await kinds(passing, { repair: true })).toEqual(["stlr", "ldapr"]);
    expect(await kinds(passing, { repair: true, costs: { stlr: 9, ldapr: 9 } })).toEqual(["dmb.st", "ldar"]);
  });

  test("all cheapest placements are listed", async () => {
    const { repair } = await answer(passing, { repair: true, all: true, costs: { stlr: 3, ldapr: 2 } });
    const listed = repair!.placements!.map((items) => items.map(({ kind }) => kind).join());
    expect(listed.sort()).toEqual(["dmb.st,ldapr", "dmb.st,ldar", "stlr,ldapr", "stlr,ldar"]);
  });

  test("an access with an offset has no stronger form", async () => {
    const indexed = passing.replace("STR W0,[X2]", "STR W0,[X2,W9,SXTW]");
    expect(await kinds(indexed, { repair: true })).toEqual(["dmb.st", "ldapr"]);
    expect((await answer(indexed, { repair: true, using: "atomic" })).repair).toMatchObject({ obstacle: "choices" });
  });

  test("a stronger form drops an offset of 0", async () => {
    const { repair } = await answer(passing.replaceAll("[X2]", "[X2, #0]"), { repair: true });
    expect(repair!.text).toMatch(/LDAPR W0,\[X2\][^]*STLR W0,\[X2\]/);
  });

  test("a non-temporal store needs an sfence under tso", async () => {
    const text =
      "X86_64 t\n{ 0:rax=1 }\nP0|P1;\nmovnti %eax,(x)|movl (y),%eax;\nmovl $1,(y)|movl (x),%ebx;\nexists 1:rax=1 /\\ 1:rbx=0";
    expect(await kinds(text, { repair: true })).toEqual(["sfence"]);
  });

  test("weakening finds cheaper barriers, and names the bound on loops", async () => {
    const result = await answer(weakFixture("arm-spin-lock"), { weaken: true });
    expect(repairText(result)).toMatch(
      /for loops unrolled 2 times only; cost 10, the minimum; its own barriers cost 20/,
    );
    expect(result.repair!.text).not.toMatch(/DMB SY|^[ |]*;$/m);
    expect(hasOutcome(await answer(result.repair!.text!))).toBe(false);
  });

  test.each([
    [weakFixture("riscv-store-buffering"), "rvwmo"],
    [fixture("store-buffering"), "tso"],
    [passing, "aarch64"],
  ] as const)("weakening leaves a cheapest repair alone", async (text, memory) => {
    const { repair } = await answer(text, { memory, repair: true });
    const again = await answer(repair!.text!, { memory, weaken: true });
    expect(again.repair).toMatchObject({ verdict: "already-correct", cost: repair!.cost, text: repair!.text });
  });

  test("weakening turns an mfence into an sfence, or drops it", async () => {
    const text =
      "X86 t\n{ }\nP0|P1;\nMOV [x],$1|MOV EAX,[y];\nMFENCE|MFENCE;\nMOV [y],$1|MOV EBX,[x];\nexists 1:EAX=1 /\\ 1:EBX=0";
    expect(await kinds(text, { memory: "pso", weaken: true })).toEqual(["sfence"]);
    expect((await answer(text, { weaken: true })).repair).toMatchObject({
      cost: 0,
      ownCost: 6,
      text: text.replace("MFENCE|MFENCE;\n", ""),
    });
  });
});

test("a spin loop on a half of a word is exact, and one with a store names its bound", async () => {
  expect(await answer(weakFixture("ticket-lock"))).toMatchObject({ ok: true, exact: true });
  const report = herdText(await answer(weakFixture("arm-spin-lock"), { unroll: 1 }));
  expect(report).toMatch(/^Loop Ok$[^]*^Bound arm-spin-lock Always for loops unrolled 1 time only$/m);
});

test("a thread may wait for a value that another calculates from its store", async () => {
  const code = table([
    ["movl $1,(a)", "L: movl (b),%eax", "cmpl $-1,%eax", "jne L"],
    ["M: movl (a),%eax", "cmpl $1,%eax", "jne M", "negl %eax", "movl %eax,(b)"],
  ]);
  expect(await answer(`X86_64 t\n{ }\n${code}\nexists 0:rax=-1`)).toMatchObject({ verdict: "Always", exact: true });
});

test.each([
  ["STADD W3,[X1]/LDR W4,[X1]/DMB LD/LDR W5,[X2]", "0:X4=6 /\\ 0:X5=0", "Sometimes"],
  ["STADD W3,[X1]/LDR W4,[X1]/DMB LD/LDR W5,[X2]", "0:X4=5 /\\ 0:X5=0", "Never"],
  ["STADD W3,[X1]/LDAPR W4,[X1]/LDR W5,[X2]", "0:X4=6 /\\ 0:X5=0", "Never"],
  ["LDADD W3,W6,[X1]/LDR W4,[X1]/DMB LD/LDR W5,[X2]", "0:X4=6 /\\ 0:X5=0", "Never"],
  ["CAS WZR,W3,[X1]/LDR W4,[X1]/DMB LD/LDR W5,[X2]", "0:X4=5 /\\ 0:X5=0", "Sometimes"],
  ["LDXR W4,[X1]/STR W4,[X1]/STXR W5,W3,[X1]", "0:X4=0 /\\ 0:X5=0 /\\ x=1", "Sometimes"],
  ["LDXR W4,[X1]/STR W4,[X2]/STXR W5,W3,[X1]", "0:X4=0 /\\ 0:X5=0 /\\ x=1", "Never"],
])("on AArch64, %s has %s: %s", async (code, outcome, verdict) => {
  const threads = table([code.split("/"), ["STR W3,[X2]", "DMB SY", "STR W3,[X1]"]]);
  const initial = "0:X1=x; 0:X2=y; 0:X3=1; 1:X1=x; 1:X2=y; 1:X3=5";
  expect((await answer(`AArch64 t\n{ ${initial} }\n${threads}\nexists ${outcome}`)).verdict).toBe(verdict);
});

describe("RISC-V's annotations", () => {
  const passing = (writer: string, reader: string) =>
    `RISCV t\n{ 0:a0=x; 0:a1=y; 0:t0=1; 1:a0=x; 1:a1=y }\n${table([writer.split("/"), reader.split("/")])}\nexists 1:t1=1 /\\ 1:t2=0`;
  const [WRITER, READER] = ["sw t0,0(a0)/sw.rl t0,0(a1)", "lw.aq t1,0(a1)/lw t2,0(a0)"];

  test.each([
    [".rl", ".aq", "Sometimes"],
    [".aq.rl", ".aqrl", "Never"],
  ])("lr.w%s and sc.w%s: %s", async (load, store, verdict) => {
    const texts = [
      passing(WRITER, `lw t1,0(a1)/lr.w${load} t2,0(a0)`),
      passing(`lr.w t1,0(a0)/sc.w${store} t2,t0,0(a0)/sw t0,0(a1)`, READER).replace("exists", "exists 0:t2=0 /\\"),
    ];
    for (const text of texts) {
      const { repair, ...result } = await answer(text, { weaken: true, using: "both" });
      expect(result.verdict, text).toBe(verdict);
      expect(repair!.text).not.toMatch(verdict === "Never" ? /lr\.w\.rl|sc\.w\.aq / : /\.aq\.rl/);
      expect((await answer(repair!.text!)).verdict).toBe("Never");
    }
  });
});

test.each([
  ["RISCV", "slli x5,x5,1", true],
  ["RISCV", "srai x5,x5,1", false],
  ["RISCV", "sltu x5,x5,x6", false],
  ["RISCV", "ADDI x5,x5,1", false],
  ["AArch64", "MOV W2,#-65537", true],
  ["AArch64", "MOV W2,#70000", false],
  ["AArch64", "MUL X2,X3,#2", false],
  ["X86_64", "ret", false],
  ["X86_64", "ret", true, "Variant=telechat"],
  ["X86_64", "lock addl $0,(%rsp)", false],
])("there is a hash only where herd7 has one: %s %s %s", async (architecture, code, hashed, header = "") => {
  const { hash } = await answer(`${architecture} t\n${header}\n{ }\nP0;\n${code};`);
  expect(hash !== undefined).toBe(hashed);
});

test("the text and the page say which access overtook which", async () => {
  const result = await answer(weakFixture("riscv-store-buffering"), { trace: true });
  expect(herdText(result).match(/OVERTAKES sw t0,0\(a0\) \(step \d\)/g)).toHaveLength(1);
  const { steps } = timelineOf(result.trace!, "t.litmus");
  const [note] = steps.flatMap(({ cards }) => cards[0].notes).filter(({ kind }) => kind === "overtakes");
  expect(steps[note.overtaken! - 1].cards[0].title).toBe("sw t0,0(a0)");
});

test("a CAS may expect what another thread's LDADD has left", async () => {
  const code = "P0|P1;\nLDADD W5,W0,[X1]|LDR W0,[X1];\n|CAS W0,W5,[X1];";
  const { states } = await answer(`AArch64 t\n{ 0:X1=y; 0:X5=1; 1:X1=y; 1:X5=2 }\n${code}\nlocations [y]`);
  expect(states).toEqual(["[y]=1;", "[y]=2;", "[y]=3;"]);
});

test("a test takes only the memory models of its architecture", async () => {
  const source = { name: "t", text: weakFixture("arm-message-passing") };
  expect(await litmus(source, { memory: "tso" })).toMatchObject({ code: "wrong-memory" });
});

test("check takes the architecture's model, and names the bound", () => {
  const check = (name: string) =>
    spawnSync(process.execPath, [CLI, "check", "-", "--threads", "1"], { encoding: "utf8", input: weakFixture(name) })
      .stdout;
  expect(check("arm-message-passing")).toMatch(/^violated under aarch64[^]*OVERTAKES/);
  expect(check("arm-spin-lock")).toMatch(/^holds under aarch64 for loops unrolled 2 times only/);
});
