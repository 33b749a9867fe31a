import { grouped } from "../src/results/wording.js";

/** Prints a Markdown table row by row, as the figures come in. */
export function table(...header: string[]): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]): void =>
    console.log(
      `| ${cells.map((cell) => (typeof cell === "number" ? grouped(Math.round(cell)) : cell)).join(" | ")} |`,
    );
  console.log();
  row(...header);
  row(...header.map(() => "---"));
  return row;
}

export const seconds = (value: number): string => `${value.toFixed(value < 10 ? 2 : 1)} s`;
export const megabytes = (value: number): string => `${grouped(Math.round(value))} MB`;
export const times = (ratio: number): string => `${ratio.toFixed(1)}×`;
