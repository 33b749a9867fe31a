// Turns a command line into a model, a placement and a specification.

import { extname } from "node:path";
import { parsePlacement } from "../../transforms/store-buffers/placement-file.js";
import { readModifyWrites, readModifyWriteWarnings } from "../../transforms/store-buffers/read-modify-write.js";
import type { NamedFormula } from "../ltl/formula.js";
import { error, InputError } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { phase, type Supervision } from "../model/phase.js";
import type { Placement } from "../model/placement.js";
import type { Source } from "../model/source.js";
import type { Specification } from "../pipeline/obligations.js";
import type { Target } from "../pipeline/print.js";
import { isLitmus } from "../syntax/formats.js";
import { parseExpression, parseModel } from "../syntax/parse.js";
import { readSource } from "./files.js";
import type { MemoryFlags, ModelFlags, PropertyFlags } from "./flags.js";
import { warn, warnIdle } from "./terminal.js";

type InputFlags = ModelFlags & MemoryFlags<unknown> & PropertyFlags & { readonly to?: Target };

type LtlParser = typeof import("../ltl/parse.js");

export interface Inputs {
  readonly source: Source;
  readonly model: Model;
  readonly placement: Placement;
  /** The part of the placement that comes with a litmus test. */
  readonly implied?: Placement;
  readonly specification: Specification;
}

/** Throws `LimitReached`. Only the parsers that the input needs are loaded. */
export async function readInputs(source: Source, flags: InputFlags, limits: Supervision): Promise<Inputs> {
  const ltl = flags.ltl || flags.ltlFile ? await import("../ltl/parse.js") : undefined;
  const read = await (isLitmus(source) ? litmusReader : modelReader)(source, flags, ltl);
  return phase("reading the model", limits, read);
}

async function modelReader(source: Source, flags: InputFlags, ltl?: LtlParser): Promise<() => Inputs> {
  const parametrised = extname(source.name).toLowerCase() === ".mdve" || flags.define;
  const macros = parametrised ? await import("../syntax/mdve/parse.js") : undefined;
  return () => {
    const parsed = macros?.parseParametrised(source, new Map(flags.define), warn) ?? parseModel(source, warn);
    const model = flags.overflow ? { ...parsed, overflow: flags.overflow } : parsed;
    const specification = readSpecification(model, flags, ltl);
    return { source, model, placement: readPlacement(model, flags), specification };
  };
}

/** The test's fences and its condition come on top of what the command line gives. */
async function litmusReader(source: Source, flags: InputFlags, ltl?: LtlParser): Promise<() => Inputs> {
  if (flags.define || flags.overflow === "wrap") {
    const option = flags.define ? "--define" : "--overflow wrap";
    throw new InputError(error("not-for-litmus", `${option} does not apply to a litmus test`));
  }
  const [{ parseLitmus }, { translate, withInvariant }] = await Promise.all([
    import("../litmus/parse.js"),
    import("../litmus/translate.js"),
  ]);
  return () => {
    const test = parseLitmus(source);
    const { model, placement, invariant } = withInvariant(translate(test));
    const given = readSpecification(model, flags, ltl);
    const invariants = [...(test.condition.position ? [invariant] : []), ...(given.invariants ?? [])];
    return {
      source,
      model,
      placement: readPlacement(model, flags, placement),
      implied: placement,
      specification: { ...given, invariants },
    };
  };
}

function readPlacement(model: Model, flags: InputFlags, own: Placement = []): Placement {
  const { memory, placement: path, atomicRmw } = flags;
  const placement = [
    ...own,
    ...(path ? parsePlacement(readSource(path), model) : []),
    ...(atomicRmw ? readModifyWrites(model) : []),
  ];
  if (memory === "sc") warnWithoutBuffers(flags);
  else readModifyWriteWarnings(model, placement).forEach(warn);
  return placement;
}

/** A drawing shows the placement, with buffers or without. */
function warnWithoutBuffers({ depth, placement, atomicRmw, encoding, to }: InputFlags): void {
  if (to === "dot") return;
  const given = { "--placement": placement, "--depth": depth, "--atomic-rmw": atomicRmw, "--encoding": encoding };
  const [option] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  if (option) warnIdle(option, "on a model without buffers", "add --memory tso or --memory pso");
}

function readSpecification(model: Model, flags: PropertyFlags, ltl?: LtlParser): Specification {
  const { invariant = [], deadlock, fair } = flags;
  const invariants = invariant.map((text) => parseExpression({ name: "--invariant", text }, model, { warn }));
  const formulas = readFormulas(model, flags, ltl);
  if (fair && formulas.length === 0 && !model.property) {
    warnIdle("--fair", "without a formula or a property process", "give a formula with --ltl or --ltl-file");
  }
  return { invariants, deadlock, fair, formulas };
}

function readFormulas(
  model: Model,
  { ltl = [], ltlFile = [], property }: PropertyFlags,
  parser?: LtlParser,
): NamedFormula[] {
  if (property && ltlFile.length !== 1)
    throw new InputError(error("property-needs-file", "--property needs one --ltl-file"));
  if (!parser) return [];
  const { parseFormula, parseLtlFile } = parser;
  const filed = ltlFile.flatMap((path) => parseLtlFile(readSource(path), model, warn));
  const chosen = property?.map((number) => {
    if (number <= filed.length) return filed[number - 1];
    throw new InputError(
      error("no-such-property", `${ltlFile[0]} has no property ${number}: its last is ${filed.length}`),
    );
  });
  return [...ltl.map((text) => parseFormula({ name: "--ltl", text }, model, warn)), ...(chosen ?? filed)];
}
