// `repair --write`: the placement goes into the model's file, once the new text has passed a check of its own.

import { readFileSync } from "node:fs";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { limitOf } from "../model/phase.js";
import { annotatedItems } from "../model/placement.js";
import type { Source } from "../model/source.js";
import { check } from "../pipeline/check.js";
import { type Inputs, shapeModel } from "../pipeline/request.js";
import type { Options } from "../pipeline/settings.js";
import type { RepairResult } from "../results/repair.js";
import { unstartedCheck } from "../results/unstarted.js";
import { counted, LIMIT_TEXT } from "../results/wording.js";
import { decodeSource } from "../syntax/decode.js";
import { isLitmus } from "../syntax/formats.js";
import { confirmAnnotations, withAnnotations } from "../syntax/write-annotations.js";
import { attempt, checkWritable, writeOutput } from "./files.js";
import { modelReader } from "./inputs.js";
import { supervise } from "./terminal.js";

/** Refuses before any long work. */
export function checkWriteBack(path: string, source: Source): void {
  if (isLitmus(source)) {
    throw new InputError(
      error("not-for-litmus", "--write does not apply to a litmus test", undefined, "litmus --repair -o writes one"),
    );
  }
  checkWritable(path);
}

/** Returns a line that says what was done. */
export async function writeBack(
  source: Source,
  [model, specification, settings]: Inputs<Options>,
  { placement, depth }: RepairResult,
  options: Options,
): Promise<string> {
  const path = source.name;
  if (placement.length === 0) return `${path} is unchanged.`;
  const old = attempt("read", path, () => readFileSync(path));
  if (decodeSource(path, old).text !== source.text) {
    throw new InputError(error("cannot-annotate", `${path} has changed during the repair, and is left as it is`));
  }
  const bytes = withAnnotations(old, source, model, placement);
  const annotated = await reread(decodeSource(path, bytes), { ...options, onWarning: undefined });
  confirmAnnotations(model, annotated, placement);
  const { verdict, limit } = await supervise(options, (request) => {
    const given = { memory: settings.memory, placement: annotatedItems(annotated!), depth, onWarning: undefined };
    return check(annotated!, specification, { ...request, ...given });
  }).catch((thrown: unknown) => unstartedCheck(limitOf(thrown), settings));
  if (verdict === "violated") throw new Error("An annotated model fails where its placement has passed.");
  writeOutput(path, bytes);
  const outcome = verdict === "holds" ? "it holds" : LIMIT_TEXT[limit!];
  return `Wrote ${counted(placement.length, "item")} into ${path}, and checked it again: ${outcome}.`;
}

/** Nothing if an annotation has gone where it cannot stand. */
async function reread(source: Source, options: Options): Promise<Model | undefined> {
  try {
    return shapeModel((await modelReader(source, options))(), options).model;
  } catch (thrown) {
    if (thrown instanceof InputError) return undefined;
    throw thrown;
  }
}
