import { expect, test } from "vitest";
import { formatLitmus } from "../../src/litmus/format.js";
import { comparisonText, herdText } from "../../src/report/litmus-text.js";
import { answer, expectCheapestRepair, fixture, FIXTURES } from "./support.js";

test("the report is herd7's", async () => {
  expect(herdText(await answer(fixture("publish"), { memory: "pso" }))).toBe(`Test publish Forbidden
States 3
1:rax=0; 1:rdi=new;
1:rax=2; 1:rdi=old;
1:rax=4; 1:rdi=new;
No
Witnesses
Positive: 2 Negative: 1
Condition ~exists (1:rdi=new /\\ 1:rax=0)
Observation publish Sometimes 1 2
Hash=4244a88e4577bbd4ab9deba4db2b31c5

`);
});

test("the table sets the models side by side", async () => {
  expect(comparisonText(await answer(fixture("message-passing"), { compare: true }))).toContain(`
  final state  sc      tso     pso
  1:rbx=0;     -       -       yes
* 1:rbx=42;    yes     yes     yes
  observation  Always  Always  Sometimes
  condition    Ok      Ok      No
`);
});

test("a spin loop is exact, and a loop that keeps storing names its bound", async () => {
  expect(await answer(fixture("spin-lock"))).toMatchObject({ ok: true, exact: true });
  const report = herdText(await answer(fixture("heartbeat"), { depth: 3 }));
  expect(report).toMatch(/^Loop Ok$[^]*^Bound heartbeat Always for buffers up to depth 3 only$/m);
});

test("a loop that stores a few times gets the depth that it needs", async () => {
  const text = "X86 t\n{ }\nP0;\nL: INC EAX;\nMOV [x],EAX;\nCMP EAX,$4;\nJNE L;\nforall x=4";
  expect(await answer(text)).toMatchObject({ ok: true, exact: true, depth: 4 });
});

test("a trace ends with the outcome in memory", async () => {
  const { prefix } = (await answer(fixture("store-buffering"), { trace: true })).trace!;
  expect(prefix.filter(({ kind }) => kind === "flush")).toHaveLength(2);
  expect(prefix.flatMap((event) => (event.kind === "step" ? event.reads : [])).map(({ value }) => value)).toEqual([
    0, 0,
  ]);
});

test.each([
  ["store-buffering", "tso", ["fence", "fence"]],
  ["message-passing", "tso", []],
  ["message-passing", "pso", ["sfence"]],
  ["spin-lock", "pso", ["sfence", "sfence"]],
  ["publish", "pso", ["sfence"]],
] as const)("%s under %s takes %j", async (name, memory, kinds) => {
  const { placement } = await answer(fixture(name), { memory, repair: true });
  expect(placement!.map(({ kind }) => kind)).toEqual(kinds);
});

test.each(FIXTURES)("nothing cheaper repairs %s", (name) => expectCheapestRepair(fixture(name), "pso", "both"));

test("a repair keeps the layout and the comments", async () => {
  const text = fixture("store-buffering");
  const fenced = await answer(text, { repair: true });
  expect(fenced.repair!.text).toBe(text.replace(" MOV EAX,[right]", " MFENCE          | MFENCE         ;\n$&"));
  const locked = await answer(text, { repair: true, using: "atomic" });
  expect(locked.repair!.text).toContain(" MOV EBX,$1      | MOV EBX,$1     ;\n XCHG [left],EBX | XCHG [right],EBX;\n");
});

test("a label moves up to the fence, so that no jump passes it", async () => {
  const text = "X86 t\n{ }\nP0|P1;\nMOV [x],$1|MOV [y],$1;\nJMP L|MFENCE;\nL: MOV EAX,[y]|MOV EAX,[x];\n";
  const { repair } = await answer(`${text}exists 0:EAX=0 /\\ 1:EAX=0`.replace("JMP L", "JE L"), {
    repair: true,
    all: true,
  });
  expect(repair!.placements!.map(([{ line }]) => line).sort()).toEqual([5, 6]);
  const jumped =
    "X86 t\n{ }\nP0|P1;\nJE A|MOV [y],$1;\nMOV [x],$1|MFENCE;\nL: MOV EAX,[y]|MOV EAX,[x];\nJMP E|;\nA: JMP L|;\nE:|;\n";
  expect((await answer(`${jumped}exists 0:EAX=0 /\\ 1:EAX=0`, { repair: true })).repair!.text).toMatch(
    /\nL: MFENCE +\| +;\nMOV EAX/,
  );
});

test.each(FIXTURES)("formatting restores the columns of %s", (name) => {
  const text = fixture(name);
  expect(formatLitmus({ name, text: text.replace(/ *\| */g, "|") })).toBe(text);
});

test("an outcome that SC allows is unrepairable", async () => {
  const { repair } = await answer(fixture("store-buffering").replace("0:EAX=0", "0:EAX=1"), { repair: true });
  expect(repair).toMatchObject({ verdict: "unrepairable", obstacle: "sc" });
});
