import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { itemKey, sites } from "../../../src/model/placement.js";
import { locate } from "../../../src/model/source.js";
import { parsePlacement, printPlacement } from "../../../transforms/store-buffers/placement-file.js";
import { readModifyWrites, readModifyWriteWarnings } from "../../../transforms/store-buffers/read-modify-write.js";
import { randomPlacedModel } from "../../support/direct-buffers.js";
import { dve } from "../../support/dve.js";

const model = dve(`byte flag[2], lock, n#1; channel c;
process Left { byte mine; state idle, wait, go#1; init idle; trans
  idle -> wait { sync c?n#1; effect flag[0] = flag[1], mine = mine + 1, flag[0] = 1; },
  wait -> go#1 { guard lock == 0; effect lock = 1; },
  wait -> idle { effect flag[mine] = flag[1]; },
  wait -> idle {}; }`);
const read = (text: string) => parsePlacement({ name: "p.txt", text }, model).map(itemKey);

it("lists the sites in source order", () => {
  expect(sites(model, ["atomic"]).map(itemKey)).toEqual([
    "atomic n#1 Left:1",
    "atomic flag Left:1",
    "atomic lock Left:2",
    "atomic flag Left:3",
  ]);
  expect(sites(model, ["fence", "sfence"])).toHaveLength(8);
});

describe("a placement file", () => {
  it("has stars, state pairs, comments and repeats", () => {
    const text =
      "\ufeff# all\r\natomic * Left:1# both\r\n\r\n fence Left : wait -> go#1 #x\nsfence Left:4\natomic n#1 Left:1";
    expect(read(text)).toEqual(["atomic n#1 Left:1", "atomic flag Left:1", "fence Left:2", "sfence Left:4"]);
  });

  it.each([
    ["fense Left:1", /p.txt:1:1: .*expected 'atomic'[^]*did you mean 'fence'/],
    ["fence Lefy:1", /:1:7: .*no process 'Lefy'[^]*did you mean 'Left'/],
    ["fence Left:0", /:1:12: .*no transition 0[^]*it has 4/],
    ["fence Left:wiat->idle", /:1:12: .*no state 'wiat'[^]*did you mean 'wait'/],
    ["fence Left:idle->idle", /no transition idle -> idle/],
    ["fence Left:wait->idle", /2 transitions wait -> idle[^]*Left:3 or Left:4/],
    ["atomic lokc Left:2", /:1:8: .*does not write[^]*did you mean 'lock'/],
    ["atomic mine Left:1", /it writes n#1, flag/],
    ["atomic flag[0] Left:1", /:1:12: [^]*without an index/],
    ["atomic Left:1", /:1:12: .*expected a process/],
    ["fence Left", /:1:11: .*expected ':'/],
    ["fence Left:1 2", /:1:14: .*end of the line/],
    ["?\nfence Left:1\n!", /:1:1: [^]*:3:1: /],
  ])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));

  it("is printed in columns, by states where they are unique", () => {
    const placement = parsePlacement({ name: "p", text: "fence Left:3\natomic * Left:2" }, model);
    expect(printPlacement(placement, model)).toBe(
      "atomic lock Left:wait->go#1\nfence       Left:3           # wait -> idle\n",
    );
  });

  it("reads back what was printed", () => {
    const property = fc.property(randomPlacedModel({}, ["atomic", "fence", "sfence"]), ({ model, placement }) => {
      expect(parsePlacement({ name: "p", text: printPlacement(placement, model) }, model)).toEqual(placement);
    });
    fc.assert(property);
  });
});

describe("read-modify-writes", () => {
  it("are the writes that may meet a read of the same transition", () => {
    expect(readModifyWrites(model).map(itemKey)).toEqual(["atomic lock Left:2", "atomic flag Left:3"]);
  });

  it("get a warning if another process writes there too, unless they are atomic", () => {
    const counters = dve(`byte lock, own[2];
      process A { state s; init s; trans s -> s { guard lock == 0; effect lock = 1, own[0] = 1 - own[0]; }; }
      process B { state s; init s; trans s -> s { effect lock = 1 - lock, own[1] = 1 - own[1]; }; }`);
    const warnings = readModifyWriteWarnings(counters, readModifyWrites(counters).slice(2));
    expect(warnings.map(({ message, position }) => [message, locate(position!).line])).toEqual([
      ["A:1 reads and writes lock, but the write is buffered", 2],
    ]);
    expect(warnings[0].hint).toContain("locked");
  });
});
