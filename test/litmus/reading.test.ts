import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/litmus/parse.js";
import { translate, withInvariant } from "../../src/litmus/x86/translate.js";
import { litmus } from "../../src/pipeline/litmus/answer.js";
import { parseModel } from "../../src/syntax/parse.js";
import { printModel } from "../../src/syntax/print.js";
import { runs } from "../support/seed.js";
import { answer, fixture, FIXTURES } from "./support.js";
import { weakFixture } from "./weak-support.js";

/** One thread, with `/` between its instructions. */
const single = (initial: string, code: string, end: string, architecture = "X86_64") =>
  `${architecture} t\n{ ${initial} }\nP0;\n${code.replaceAll(" / ", ";\n")};\n${end}`;
const finalState = async (initial: string, code: string, shown: string) =>
  (await answer(single(initial, code, `locations [${shown}]`))).states.join("|");

describe("values", () => {
  test.each([
    ["uint64_t x; uint32_t y", "decq (x) / decl (y)", "x; y", "[x]=18446744073709551615; [y]=4294967295;"],
    ["x=0xffffffff", "incl (x)", "x", "[x]=0;"],
    ["0:rax=-3", "shl $2,%eax / setc (c)", "0:rax; c", "0:rax=-12; [c]=1;"],
    ["", "cmpl $0,%ebx / sete %al / addl %eax,%eax", "0:rax", "0:rax=2;"],
    ["0:rax=1; 0:rbx=2", "xchgq %rax,%rbx", "0:rbx; 0:rax", "0:rax=2; 0:rbx=1;"],
    ["%p=x", "movl $5,(%p)", "x", "[x]=5;"],
    ["int x; x=4", "movl x(%rip),%r9d / ret / incl (x)", "0:r9; x", "0:r9=4; [x]=4;"],
    ["int t[3]={5,6,7}; 0:rsi=t", "addq $4,%rsi / incl 4(%rsi)", "t[2]; 0:rsi", "0:rsi=t+4; t[2]=8;"],
    ["p=x; x=9", "movq (p),%rax / movq %rax,%rbx / xorq %rbx,%rbx / movl (%rax,%rbx),%ecx", "0:rcx", "0:rcx=9;"],
    ["uint64_t x", "inc (x) / neg (x)", "x", "[x]=18446744073709551615;"],
    [
      "x=0x7fffffff",
      "incl (x) / seto (o) / setl (l) / sets (s)",
      "x; o; l; s",
      "[l]=0; [o]=1; [s]=1; [x]=-2147483648;",
    ],
    ["", "decl %eax / movq %rax,(x)", "x", "[x]=4294967295;"],
    [
      "0:rax=0x1234",
      "movb $0xff,%al / movzbl %al,%ebx / movsbq %al,%rcx",
      "0:rax; 0:rbx; 0:rcx",
      "0:rax=4863; 0:rbx=255; 0:rcx=-1;",
    ],
    [
      "0:rax=-8; 0:rbx=-8; 0:rcx=2",
      "sarq %cl,%rax / shrl $28,%ebx / notl %ecx",
      "0:rax; 0:rbx; 0:rcx",
      "0:rax=-2; 0:rbx=15; 0:rcx=-3;",
    ],
    ["int t[2]; 0:rax=33", "btsl %eax,(t) / btsl %eax,(t) / setc (c) / btrl $1,(t)", "t; c", "[c]=1; t={0,2};"],
    [
      "int t[3]; 0:rax=2",
      "leaq t(%rip),%rsi / leaq -4(%rsi,%rax,4),%rdi / incl (%rdi)",
      "0:rdi; t",
      "0:rdi=t+4; t={0,1,0};",
    ],
    [
      "x=0x01020304",
      "movb $9,1(x) / movzwl (x),%eax / movl (x),%ebx",
      "0:rax; 0:rbx; x",
      "0:rax=2308; 0:rbx=16910596; [x]=16910596;",
    ],
    ["", "leaq -3(%ebx,%ecx,2),%rax", "0:rax", "0:rax=4294967293;"],
    ["x=1", "not (x) / not %eax", "0:rax; x", "0:rax=-1; [x]=-2;"],
    ["", "L: addl $400,%eax / cmpl $40000,%eax / jne L", "0:rax", "0:rax=40000;"],
    ["0:rax=x", "shrq $3,%rax / movl $1,%ebx", "0:rbx", "0:rbx=1;"],
  ])("{%s} %s", async (initial, code, shown, expected) => {
    expect(await finalState(initial, code, shown)).toBe(expected);
  });
});

describe("conditions", () => {
  test.each([
    ["exists x=1 \\/ x=2 /\\ false", "exists ([x]=1 \\/ [x]=2 /\\ false)", true],
    ["exists false /\\ true => true", "exists (false /\\ (true => true))", false],
    ["forall false => false => false", "forall (false => (false => false))", true],
    ["~ exists ~[x]<>1", "~exists (not (not ([x]=1)))", false],
    ["final P0:RAX == 0x0; with tso: ~exists;\n<< (* anything", "exists (0:rax=0)", true],
    ["filter x=2 forall false", "forall (false)", true],
    ["(* a (* nested *) exists *) forall [x]=[x]", "forall ([x]=[x])", true],
  ])("%s", async (end, condition, ok) => {
    expect(await answer(single("", "movl $1,(x)", end))).toMatchObject({ condition, ok });
  });

  test("a condition may have thousands of cases", async () => {
    const cases = Array.from({ length: 5000 }, (_, i) => `x<>${i + 2}`);
    expect((await answer(single("", "movl $1,(x)", `forall ${cases.join(" /\\ ")}`))).ok).toBe(true);
  });
});

describe("refusals", () => {
  test.each([
    ["other-architecture", "PPC MP\n{ }\nP0;\nlwz r1,0(r2);", "1:1"],
    ["wrong-format", "process P { state a; init a; }\nsystem async;", "1:1"],
    ["unsupported", "X86 t\nVariant=mixed\n{ }\nP0;", "2:1"],
    ["unsupported", "X86_64 t\nMT=x:WB,y:WC\n{ }\nP0;", "2:1"],
    ["unknown-instruction", single("0:x6=x", "lw.rl x5,0(x6)", "", "RISCV"), "4:1"],
    ["open-comment", single("", "nop (* and", ""), "4:5"],
    ["unknown-instruction", single("", "prefetchw (x)", ""), "4:1"],
    ["unknown-register", single("", "movl %eqx,(x)", ""), "4:7"],
    ["bad-operands", single("", "MOV $1,[x]", "", "X86"), "4:1"],
    ["bad-lock", single("", "lock movl $1,(x)", ""), "4:1"],
    ["no-label", single("", "jmp Out", ""), "4:5"],
    ["label-twice", single("", "L: nop / L: nop", ""), "5:1"],
    ["row-length", single("", "nop | nop", ""), "4:1"],
    ["no-such-thread", single("", "nop", "exists 1:rax=0"), "5:8"],
    ["declared-twice", single("x=1; x=2", "nop", ""), "2:8"],
    ["bad-array", single("int t[2]", "nop", "exists t[2]=0"), "5:8"],
    ["mixed-size", single("int x", "movq $1,(x)", ""), "4:1"],
    ["mixed-size", single("int t[2]", "movl $1,2(t)", ""), "4:1"],
    ["mixed-size", single("", "movzx (x),%eax", ""), "4:1"],
    ["mixed-size", single("", "movb $1,(x) / movl $1,(x) / inc (x)", ""), "6:1"],
    ["too-wide", single("", "movb $256,(x)", ""), "4:7"],
    ["bad-array", single("int t[2]", "nop", "exists t=0"), "5:8"],
    ["bad-array", single("", "nop", "exists t={0,1}"), "5:8"],
    ["bad-address", single("", "movl (%rax),%ebx", ""), "4:1"],
    ["bad-address", single("0:rax=x; 0:rbx=y", "addq $16,%rax / movl (%rax),%ecx", ""), "5:1"],
    ["bad-address", single("0:rax=x; 0:rbx=y", "cmpq %rax,%rbx / setb (r)", "exists r=1"), "4:1"],
    ["bad-address", single("0:rax=x", "testq %rax,%rax / js L / nop / L: nop", ""), "4:1"],
    ["bad-address", single("0:rax=x", "movl %eax,%ebx / movl $1,(%rbx)", ""), "4:1"],
    ["bad-address", single("0:rax=x", "shrq $3,%rax", "filter 0:rax=0"), "4:1"],
    ["bad-address", single("", "lock orl $0,(%rsp) / sete (r)", "exists r=1"), "4:1"],
    ["bad-address", single("", "btl $1,(x) / sets (r)", "exists r=1"), "4:1"],
    ["syntax", single("", "movl #1,(x)", ""), "4:6"],
    ["unsupported", single("", "MRS X0,TPIDR_EL0", "", "AArch64"), "4:1"],
    ["unsupported", single("", "DC CVAU,X0", "", "AArch64"), "4:1"],
    ["unsupported", single("", "sfence.vma", "", "RISCV"), "4:1"],
    ["mixed-size", single("0:X1=x", "LDP W0,W2,[X1]", "", "AArch64"), "4:1"],
    ["mixed-size", single("0:X1=x", "STR W0,[X1] / LDRB W2,[X1]", "", "AArch64"), "5:1"],
    ["mixed-size", single("0:x6=x", "sw x5,0(x6) / lh x7,2(x6)", "", "RISCV"), "5:1"],
    ["bad-operands", single("0:X1=x", "LDAR W0,[X1,#4]", "", "AArch64"), "4:9"],
    ["bad-operands", single("", "ADD W0,X1,#4", "", "AArch64"), "4:8"],
    ["bad-operands", single("", "DMB NSH", "", "AArch64"), "4:5"],
    ["bad-operands", single("", "add x5,x6", "", "RISCV"), "4:1"],
    ["unknown-register", single("", "MOV W31,#1", "", "AArch64"), "4:5"],
    ["bad-address", single("", "LDR W0,[X1]", "", "AArch64"), "4:1"],
    ["limit", single("", "nop", `exists ${"~".repeat(5000)}true`), "5:8"],
  ])("%s: %j", async (code, text, place) => {
    const result = await litmus({ name: "t", text }, { threads: 1 });
    expect(result).toMatchObject({ code, error: expect.stringContaining(`t:${place}: error:`) });
  });
});

test("any name of a cell gives a model that reads back as DVE", () => {
  const names = ["state", "P0", "rax", "end", "ZF", "a.b", "a_b", "_state", "MM", "i1"];
  const text = single("", names.map((name) => `addl %eax,(${name})`).join(" / "), "");
  const { model } = withInvariant(translate(parseLitmus({ name: "t", text })));
  expect(parseModel({ name: "t.dve", text: printModel(model) }).variables).toHaveLength(names.length);
});

test("a damaged test is answered or refused with a position, and never crashes the reader", async () => {
  const pieces = [
    ...'|;:,()[]{}$%=~-0#! \n"é',
    "(*",
    "*)",
    "<<",
    "lock ",
    "99999",
    "exists ",
    "int ",
    "=>",
    "4(%rsi)",
    "",
  ];
  const texts = [...FIXTURES.map(fixture), ...["arm-spin-lock", "riscv-store-buffering"].map(weakFixture)];
  const mutation = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...pieces));
  const mutations = fc.array(mutation, { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(fc.constantFrom(...texts), mutations, async (original, edits) => {
    const text = edits.reduce((old, [where, length, piece]) => {
      const at = where % old.length;
      return old.slice(0, at) + piece + old.slice(at + length);
    }, original);
    const result = await litmus({ name: "t", text }, { threads: 1, maxStates: 5000, depth: 2, unroll: 1 });
    expect("error" in result ? result.error : result.verdict).toMatch(/^t:\d+:\d+: error: |^[A-Za-z]+$/);
  });
  await fc.assert(property, runs(600));
});
