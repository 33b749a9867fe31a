import { instance } from "@viz-js/viz";

/** Lays out a graph with Graphviz. The bounds on its effort cost a little beauty, and save minutes on a dense graph. */
export async function renderSvg(dot: string): Promise<string> {
  const graphAttributes = { nslimit: 2, nslimit1: 2, mclimit: 0.5 };
  return (await instance()).renderString(dot, { format: "svg", graphAttributes });
}
