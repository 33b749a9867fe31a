import { expect, it } from "vitest";
import { insertBuffers } from "../../../transforms/store-buffers/insert.js";
import { fixture, violation } from "./violations.js";

it.each(["peterson", "dekker", "lamport-fast", "anderson", "bakery", "message-passing", "two-writes"])(
  "%s holds under SC and breaks under PSO",
  (name) => {
    const { model, invariant } = fixture(name);
    expect(violation(model, invariant)).toBeUndefined();
    expect(violation(insertBuffers(model, { memory: "pso", depth: 1 }).model, invariant)).toBeDefined();
  },
);

it.each(["message-passing", "two-writes"])("%s holds under TSO", (name) => {
  const { model, invariant } = fixture(name);
  expect(violation(insertBuffers(model, { memory: "tso", depth: 2 }).model, invariant)).toBeUndefined();
});
