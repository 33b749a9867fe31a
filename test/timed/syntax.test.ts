import { describe, expect, it } from "vitest";
import { check, InputError, locate, parse, print } from "../../src/index.js";
import { formatSource } from "../../src/syntax/format.js";

const TEXT = `const byte K = 2;
byte id;

process P {
  byte v;
  clock x, y;
  state idle, req;
  init idle;
  invariant req: x <= 2, req: y < 4;
  trans
    idle -> req { effect v = 1, x = 0; },
    req -> idle { guard x >= 1 and y == 3 and id == 0; };
}

system async;
`;

function problem(text: string) {
  try {
    parse(text);
  } catch (thrown) {
    const [{ code, position }] = (thrown as InputError).diagnostics;
    const { line, column } = locate(position!);
    return `${line}:${column} ${code}`;
  }
}

describe("clocks", () => {
  it("are printed and formatted as they were read", () => {
    expect(print(parse(TEXT))).toBe(TEXT);
    expect(formatSource({ name: "m", text: TEXT.replace(/\n +/g, " ") })).toBe(TEXT);
  });

  it("may stand on either side, in brackets and against constants", () => {
    const other = TEXT.replace("x >= 1 and y == 3 and id == 0", "(K - 1 <= x && id == 0) and (y == K + 1)");
    expect(print(parse(other.replace("x <= 2, req: y < 4", "x <= K and 4 > y")))).toBe(TEXT);
  });

  it.each([
    ["x >= 1 and", "x >= 1 or", "12:25 clock-use"],
    ["x >= 1", "x != 1", "12:25 clock-use"],
    ["x >= 1", "x - y >= 1", "12:25 clock-use"],
    ["x >= 1", "x >= y", "12:30 clock-use"],
    ["x >= 1", "not (x >= 1)", "12:30 clock-use"],
    ["x >= 1", "x >= id", "12:30 not-constant"],
    ["x >= 1", "x >= -1", "12:30 clock-use"],
    ["x >= 1", "x >= 2000000000", "12:30 limit"],
    ["v = 1", "v = x", "11:30 clock-use"],
    ["x = 0", "x = 1", "11:37 clock-use"],
    ["x = 0", "x[0] = 0", "11:33 clock-use"],
    ["x <= 2", "x >= 2", "9:18 clock-invariant"],
    ["x <= 2", "x < 0", "9:18 clock-invariant"],
    ["x <= 2", "v <= 2", "9:18 clock-invariant"],
    ["invariant req", "invariant nowhere", "9:13 unknown-state"],
    ["invariant req: x <= 2, req: y < 4", "assert req: x <= 2", "9:15 clock-use"],
    ["clock x, y", "clock x[2], y", "6:10 syntax"],
    ["clock x, y", "clock x, y, idle", "6:15 duplicate-name"],
    ["byte id", "clock id", "2:1 syntax"],
    ["system async", "process Q { state s; init s; } system async property P", "6:9 clock-use"],
  ])("refuse %s written as %s", (from, to, expected) => expect(problem(TEXT.replace(from, to))).toBe(expected));

  it("are no part of a property", () =>
    expect(check(parse(TEXT), { invariants: ["P->x < 3"] })).rejects.toThrow(/1:4: error: the clock 'x'/));

  it("leave their two words free as names", async () => {
    const model = parse(`byte clock; process invariant { byte invariant; state clock_; init clock_;
      trans clock_ -> clock_ { guard clock < 2; effect clock = clock + 1, invariant = clock; }; } system async;`);
    const result = await check(model, { invariants: ["invariant->invariant == clock"] });
    expect(result).toMatchObject({ verdict: "holds", engine: "explicit" });
    const both =
      "process P { clock clock; state invariant; init invariant; invariant invariant: clock < 1; } system async;";
    expect(parse(both).processes[0].invariants).toMatchObject([{ state: "invariant", clock: "clock" }]);
  });
});
