// The page's script. The build bundles it, with the style sheet, into ../generated/page.ts.

import type { Report } from "../content.js";
import { type ChapterView, chapterView } from "./chapter.js";
import { Contents } from "./contents.js";
import { element } from "./dom.js";

const { command, subject, sources, chapters }: Report = JSON.parse(document.getElementById("report")!.textContent);

const main = element("main");
let view: ChapterView | undefined;
const contents = new Contents(chapters, (chapter) => {
  view = chapterView(chapter, command, chapter.source === undefined ? undefined : sources[chapter.source]);
  main.replaceChildren(...view.parts);
  view.fit();
});

const hint = (keys: string, action: string): HTMLElement =>
  element(
    "span",
    "hint",
    [...keys].map((key) => element("kbd", "", key)),
    action,
  );
const header = element(
  "header",
  "",
  element("h1", "", element("b", "", "fencepost"), ` ${command} `, element("code", "", subject)),
  chapters.some(({ timeline }) => timeline) && hint("↑↓", "step"),
  chapters.length > 1 && hint("[]", "choose"),
  contents.filter,
);
document.body.append(header, contents.node, main);
const opening = chapters.findIndex(({ tone, timeline }) => timeline && tone !== "item");
if (chapters.length > 0) contents.choose(Math.max(0, opening));

addEventListener("resize", () => view?.fit());
addEventListener("keydown", (event) => {
  // Ctrl and Alt together are AltGr, which some keyboards need for a bracket.
  if (event.metaKey || event.ctrlKey !== event.altKey || event.target === contents.filter) return;
  const keys: ChapterView["keys"] = { ...view?.keys, "[": () => contents.turn(-1), "]": () => contents.turn(1) };
  const action = keys[event.key] ?? keys[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
});
