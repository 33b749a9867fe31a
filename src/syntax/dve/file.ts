import {
  ChannelsContext,
  type FileContext,
  type ProcessContext,
  type SystemContext,
  VariablesContext,
} from "../../generated/DveParser.js";
import { buildModel } from "../../model/build.js";
import { type Warn, warning } from "../../model/diagnostic.js";
import type { Channel, Model, Process, Variable } from "../../model/model.js";
import type { Parsed } from "../antlr/run-parser.js";
import { readAnnotations } from "./annotations.js";
import { declareChannels, declareVariables } from "./declarations.js";
import { declareStates, readProcess } from "./processes.js";
import { declare, globalScope, lookUp, type Scope } from "./scope.js";
import { type Arities, warnOfTransferOrder } from "./syncs.js";

/** Resolves and checks a parsed file. */
export function readFile({ tree, tokens, at }: Parsed<FileContext>, warn?: Warn): Model {
  const scope = globalScope({ tokens, at, warn, globals: new Map(), property: tree.system().NAME()?.getText() });
  const variables: Variable[][] = [];
  const channels: Channel[][] = [];
  for (const child of tree.children) {
    if (child instanceof VariablesContext) variables.push(declareVariables(scope, child));
    if (child instanceof ChannelsContext) channels.push(declareChannels(scope, child));
  }
  const processes = readProcesses(scope, tree.process());
  const plain = buildModel({
    variables: variables.flat(),
    channels: channels.flat(),
    processes: processes.filter(({ name }) => name !== scope.property),
    property: processes.find(({ name }) => name === scope.property),
  });
  checkSystem(scope, tree.system(), plain);
  scope.problems.throwIfAny();
  const model = readAnnotations(scope, tree, plain);
  scope.problems.throwIfAny();
  warnOfTransferOrder(scope, model);
  warnOfIdleAcceptance(scope, model);
  return model;
}

/** All states are declared first, since `P.s` may name a process further down. */
function readProcesses(outer: Scope, contexts: readonly ProcessContext[]): Process[] {
  const later = new Set(contexts.map((context) => context.NAME().getText()));
  const scopes = contexts.map((context) => {
    const scope: Scope = { ...outer, later, process: { name: context.NAME().getText(), members: new Map() } };
    declare(outer, context.NAME().symbol, { kind: "process", members: scope.process!.members });
    declareStates(scope, context);
    return scope;
  });
  // If a process has lost its name to another declaration, its members cannot be found.
  const named = ({ process }: Scope): boolean => {
    const declared = outer.globals.get(process!.name);
    return declared?.kind === "process" && declared.members === process!.members;
  };
  if (!scopes.every(named)) outer.problems.throwIfAny();
  const arities: Arities = new Map();
  return scopes.map((scope, i) => {
    later.delete(scope.process!.name);
    return readProcess(scope, contexts[i], arities);
  });
}

function checkSystem(scope: Scope, context: SystemContext, model: Model): void {
  const { problems, at } = scope;
  if (!context.ASYNC()) {
    problems.error("unsupported", "synchronous systems are not supported", at(context), "write: system async;");
  }
  const property = context.NAME()?.symbol;
  if (property) lookUp(scope, property, "process", [scope.globals]);
  if (model.processes.length === 0) {
    problems.error("no-system", "the model has no process apart from its property process", at(context));
  }
}

function warnOfIdleAcceptance({ warn }: Scope, { processes, property }: Model): void {
  const idle = !property && processes.find(({ accepting }) => accepting.length > 0);
  if (!idle) return;
  const message = `the accepting states of ${idle.name} have no effect, as it is not the property process`;
  warn(warning("idle-accept", message, idle.position, `to check it, write: system async property ${idle.name};`));
}
