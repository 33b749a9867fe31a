import type { SyncContext } from "../../generated/DveParser.js";
import { warning } from "../../model/diagnostic.js";
import type { Channel, Model, Sync } from "../../model/model.js";
import { locate, type Position } from "../../model/source.js";
import { orderDependence } from "../../model/transfer.js";
import { readExpression, readTarget } from "./expressions.js";
import { lookUp, type Scope } from "./scope.js";

/** The first use of each untyped channel, which fixes how many values it carries. */
export type Arities = Map<Channel, { readonly count: number; readonly position: Position }>;

export function readSync(scope: Scope, context: SyncContext, arities: Arities): Sync {
  const name = context.NAME().symbol;
  const items = context.values()?.expression() ?? [];
  const position = scope.at(context);
  const channel = lookUp(scope, name, "channel", [scope.globals])?.channel;
  if (scope.process!.name === scope.property && (context.BANG() || items.length > 0 || channel?.types)) {
    const message = "the property process can only receive, without values, on an untyped channel";
    scope.problems.error("property-sync", message, position);
  } else if (channel) checkArity(scope, channel, items.length, position, arities);
  return context.BANG()
    ? { kind: "send", channel: name.text!, values: items.map((item) => readExpression(scope, item)), position }
    : {
        kind: "receive",
        channel: name.text!,
        targets: items.flatMap((item) => readTarget(scope, item) ?? []),
        position,
      };
}

function checkArity(scope: Scope, channel: Channel, count: number, position: Position, arities: Arities): void {
  if (!arities.has(channel)) {
    arities.set(
      channel,
      channel.types ? { count: channel.types.length, position: channel.position! } : { count, position },
    );
  }
  const first = arities.get(channel)!;
  if (first.count === count) return;
  const carried = `${first.count} ${first.count === 1 ? "value" : "values"}`;
  const message = `channel ${channel.name} carries ${carried} on line ${locate(first.position).line}, but ${count} here`;
  scope.problems.error("channel-arity", message, position);
}

/** DiVinE's interpreter runs the effect before a buffered transfer, and its compiler after. */
export function warnOfTransferOrder({ warn }: Scope, model: Model): void {
  const buffered = new Set(model.channels.filter(({ capacity }) => capacity > 0).map(({ name }) => name));
  for (const process of model.processes) {
    for (const transition of process.transitions) {
      const { sync } = transition;
      const shared = sync && buffered.has(sync.channel) && orderDependence(transition);
      if (!shared) continue;
      const message = `the ${sync.kind} and the effect both use '${shared.name}', so their order matters`;
      const hint = `here and in LTSmin the ${sync.kind} comes first; in DiVinE's interpreter the effect does`;
      warn(warning("transfer-order", message, sync.position, hint));
    }
  }
}
