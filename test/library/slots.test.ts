import { expect, test } from "vitest";
import { buildModel, buildProcess } from "../../src/model/build.js";
import { slotsOf } from "../../src/model/slots.js";

test("a model keeps its slots unseen, even if it is frozen, and a copy has its own", () => {
  const process = (name: string) => buildProcess({ name, states: ["s"] });
  const build = () => buildModel({ processes: [process("P")] });
  for (const model of [build(), Object.freeze(build())]) {
    expect(slotsOf(model)).toBe(slotsOf(model));
    expect(model).toStrictEqual(build());
    expect(slotsOf({ ...model, processes: [process("P"), process("Q")] }).all).toHaveLength(2);
  }
});
