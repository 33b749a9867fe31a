import type { Print } from "../engines/engine.js";
import { type Diagnostic, error, InputError } from "../model/diagnostic.js";
import { phase } from "../model/phase.js";
import { printModel } from "../syntax/print.js";

/** Engines import no export, so those that run another program are handed this. */
export const printForTool: Print = async (format, model, query, limits) => {
  const printing = (print: () => string): Promise<string> => phase("printing", limits, print);
  if (format === "pins") {
    const { printPins } = await import("../export/pins.js");
    return printing(() => printPins(model, query, true));
  }
  const refuse = ({ message, position }: Diagnostic): never => {
    throw new InputError(error("unfit-engine", message, position, "--engine ltsmin has no such limit"));
  };
  if (format === "promela") {
    const { printPromela } = await import("../export/promela.js");
    return printing(() => printPromela(model, query, refuse, true));
  }
  const { dveWarnings } = await import("../export/dve-warnings.js");
  return printing(() => {
    const misread = dveWarnings(model, query, []).find(({ code }) => code === "divine-differs");
    return misread ? refuse(misread) : printModel(model);
  });
};
