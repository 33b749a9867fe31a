import type { VariableRef } from "../../../src/model/expression.js";
import type { Model } from "../../../src/model/model.js";
import { slotsOf } from "../../../src/model/slots.js";
import { allProcesses, isGlobal, targets } from "../../../src/model/traverse.js";
import { fixedElement } from "../indices.js";

/** By `x`, anywhere in it; by `x 3`, in that element outright; and by `x undefined`, at a computed index. */
type Writers = Map<string, Set<string>>;

const writersByModel = new WeakMap<Model, Writers>();

/** Whether no other process can write a location that the target may name. */
export function writesAlone(model: Model, process: string, target: VariableRef): boolean {
  if (!writersByModel.has(model)) writersByModel.set(model, findWriters(model));
  const element = fixedElement(target, slotsOf(model));
  const keys = element === undefined ? [target.name] : [`${target.name} ${element}`, `${target.name} undefined`];
  return keys.every((key) => {
    const writers = writersByModel.get(model)!.get(key);
    return !writers || (writers.size === 1 && writers.has(process));
  });
}

function findWriters(model: Model): Writers {
  const writers: Writers = new Map();
  for (const { name, transitions } of allProcesses(model)) {
    for (const target of transitions.flatMap(targets).filter(isGlobal)) {
      for (const key of [target.name, `${target.name} ${fixedElement(target, slotsOf(model))}`])
        writers.set(key, (writers.get(key) ?? new Set<string>()).add(name));
    }
  }
  return writers;
}
