import { instance } from "@viz-js/viz";
import type { StateGraph } from "./state-graph.js";

/** A layout in rows takes minutes when the arrows together pass many more rows than this. */
const MOST_ROWS_PASSED = 8000;

/** The bounds on effort cost a little beauty, and save much time on a dense graph. */
const ROWS = { engine: "dot", graphAttributes: { nslimit: 2, nslimit1: 2, mclimit: 0.5 } };
const STRAIGHT_ROWS = { ...ROWS, graphAttributes: { ...ROWS.graphAttributes, splines: "line" } };
const SPRINGS = { engine: "neato", graphAttributes: { overlap: "false" }, edgeAttributes: { len: 3 } };

/** Lays out the graph's DOT text with Graphviz, which now and then drops an arrow that it cannot route. */
export async function renderSvg(dot: string, { edges, levels }: StateGraph): Promise<string> {
  const passed = edges.reduce((sum, { from, to }) => {
    return sum + Math.abs(levels[from] - (typeof to === "number" ? levels[to] : levels.at(-1)!));
  }, 0);
  for (const layout of passed > MOST_ROWS_PASSED ? [SPRINGS] : [ROWS, STRAIGHT_ROWS, SPRINGS]) {
    const { output } = (await instance()).render(dot, { ...layout, format: "svg" });
    // One more arrow points at the initial state.
    if (output?.match(/class="edge">\s*<title>[^<]*<\/title>\s*<path /g)?.length === edges.length + 1) return output;
  }
  throw new Error("Graphviz cannot lay out the graph.");
}
