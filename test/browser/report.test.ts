import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished } from "vitest";
import { fencepost, scratchFolder } from "../support/command.js";
import { launchChromium } from "./chromium.js";

const folder = scratchFolder();
const PETERSON = ["fixtures/peterson.dve", "--invariant", "P_0.CS + P_1.CS < 2"];

let browser: Browser;
let page: Page;
/** Errors, breaches of the page's policy, and requests for anything but the page. */
const complaints: string[] = [];
let reports = 0;

beforeAll(async () => {
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
  page.on("pageerror", ({ message }) => complaints.push(message));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));
});
afterEach(() => expect(complaints.splice(0)).toEqual([]));
afterAll(() => browser?.close());

async function open(...args: string[]) {
  const path = join(folder, `${++reports}.html`);
  const { status, stdout, stderr } = fencepost([...args, "--report", path]);
  expect(status, stderr).toBeLessThan(70);
  await page.goto(pathToFileURL(path).href);
  return stdout;
}

function model(text: string, name = "model.dve") {
  writeFileSync(join(folder, name), `${text}\nsystem async;`);
  return join(folder, name);
}

const texts = (selector: string) => page.locator(selector).allTextContents();
const count = (selector: string) => page.locator(selector).count();
const position = async () => (await texts(".stepper output"))[0];

async function press(...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

/** For each wire of a kind, the text of what lies just beyond its two ends. */
function joined(kind: string) {
  return page.locator(`.diagram .wire.${kind} .line`).evaluateAll((paths: SVGPathElement[]) =>
    paths.map((path) => {
      const at = (length: number) => path.getPointAtLength(length).matrixTransform(path.getScreenCTM()!);
      const beyond = (end: DOMPoint, near: DOMPoint) => {
        const found = document.elementFromPoint(end.x + 6 * (end.x - near.x), end.y);
        return found?.closest(".note, .heading, .pill")?.firstChild?.textContent;
      };
      const length = path.getTotalLength();
      return [beyond(at(0), at(1)), beyond(at(length), at(length - 1))];
    }),
  );
}

/** Whether the element is drawn where the reader can see it. */
function inSight(selector: string) {
  return page.locator(selector).evaluate((node) => {
    const { left, top, height } = node.getBoundingClientRect();
    return node.contains(document.elementFromPoint(left + 4, top + height / 2));
  });
}

it("steps through a broken lock by keyboard and mouse", async () => {
  // Of the shortest runs, this engine's has a stale read in both processes.
  const stdout = await open("check", ...PETERSON, "--memory", "pso", "--engine", "explicit");
  expect(await texts(".verdict span + span")).toEqual([stdout.split("\n")[0]]);
  expect(await texts(".lane-name")).toEqual(["P_0", "P_1", "memory"]);
  expect(await count(".diagram .wire.pending")).toBe(4);
  expect(await count(".diagram .wire.miss")).toBe(2);
  expect(await texts(".note.stale .tag")).toEqual(["stale", "stale"]);

  await press("ArrowUp", "ArrowDown");
  expect(await position()).toBe("step 1 of 6");
  expect((await texts(".entry"))[0]).toMatch(/^flag\[\d\] = 1$/);
  expect(await texts(".cell.changed")).toEqual(["raised"]);
  expect((await texts(".line[aria-current]"))[0]).toContain("idle -> raised");
  await press("End", "ArrowRight");
  expect(await texts(".cell.control")).toEqual(["CS", "CS"]);
  expect(await count(".entry")).toBe(4);
  await press("Home", "s");
  expect(await count(".row[aria-current] .stale")).toBe(1);

  await page.click(".row[data-position='3']");
  await page.getByRole("button", { name: /^Back/ }).click();
  expect(await position()).toBe("step 2 of 6");
  await page.getByRole("slider").fill("0");
  expect(await texts(".buffer")).toEqual(["buffer empty", "buffer empty"]);
});

it("is readable in light and dark, and fits a laptop", async () => {
  await open("repair", ...PETERSON);
  await press("]", "s");
  const grounds = [];
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    const pairs = await page.locator(".text, .tag, .pill, .mark, .number, .cell, .verdict").evaluateAll((nodes) =>
      nodes.map((node) => {
        let under = node;
        while (!getComputedStyle(under).backgroundColor.startsWith("rgb(")) under = under.parentElement!;
        return [getComputedStyle(node).color, getComputedStyle(under).backgroundColor];
      }),
    );
    expect(pairs.filter(([ink, ground]) => contrast(ink, ground) < 4.5)).toEqual([]);
    grounds.push(pairs[0][1]);
  }
  expect(contrast(grounds[0], grounds[1])).toBeGreaterThan(10);
  const overflows = (node: Element) => node.scrollWidth > node.clientWidth;
  for (const part of ["html", ".diagram"]) expect(await page.locator(part).evaluate(overflows)).toBe(false);
});

/** As WCAG defines it. */
function contrast(...colours: string[]) {
  const linear = (value: number) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const luminances = colours.map((colour) => {
    const [red, green, blue] = colour.match(/\d+/g)!.map((part) => linear(Number(part) / 255));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...luminances) / Math.min(...luminances);
}

it("joins stores to their flushes, also round a cycle", async () => {
  const counter = "byte x; process P { byte n; state a; init a; trans a -> a { effect n = (n + 1) % 3, x = n; }; }";
  await open("check", model(counter), "--memory", "tso", "--ltl", "G F (x == P->n)");
  const flushes = await joined("flushed");
  expect(flushes.length).toBe(await count(".pill.flush"));
  expect(new Set(flushes.map((ends) => ends.join(" to ")))).toEqual(
    new Set([0, 1, 2].map((value) => `x = ${value} to x = ${value}`)),
  );
  expect(await count(".diagram .wire.pending")).toBe(0);
  await press("c");
  const start = await position();
  await press("End");
  expect(await count(".diagram .wire.wrap")).toBe(await count(".entry"));
  await press("ArrowDown");
  expect(await position()).toBe(start);
  expect(await texts(".cycle")).toEqual(["↻ repeats for ever"]);
});

it("shows a rendezvous, a lost value and a step that fails", async () => {
  const text = `byte x; channel c;
    process S { state a, b; init a; trans a -> b { sync c!3; effect x = 1, x = 2; }; }
    process R { byte got; state a, b; init a; trans a -> b { sync c?got; }, b -> b { effect got = 1 / (got - 3); }; }`;
  await open("check", model(text), "--memory", "pso", "--reduce", "none");
  expect(await joined("rendezvous")).toEqual([["sends to R", "a → b"]]);
  expect((await joined("lost")).map(([store]) => store)).toEqual(["x = 1"]);
  expect(await texts(".note.lost .text, .note.error .text")).toEqual(["x = 1 replaced", "division by zero"]);
  await press("j");
  expect((await texts(".line[aria-current] .number")).join("")).toMatch(/^2 *3 *$/);
  expect(await texts(".cell.local, .entry")).toEqual(["x = 2", "got = 3"]);
});

it("lets the reader choose among properties, and opens at a violation", async () => {
  await open("check", "fixtures/peterson.dve", "--deadlock", "--ltl", "G F P_0.CS");
  expect((await texts(".verdict[aria-current]"))[0]).toMatch(/violated.*G F P_0.CS/);
  await page.click(".verdict.good");
  expect((await texts(".findings p"))[0]).toContain("No run violates this property");
  expect(await count(".diagram")).toBe(0);
  expect(await inSight(".line:first-child")).toBe(true);
  await press("]");
  expect(await count(".cycle")).toBe(1);
});

it("gives each item of a repair its violation, and marks it in the source", async () => {
  const items = (await open("repair", ...PETERSON)).match(/(?<=^ {2})atomic \w+ \S+/gm)!;
  expect(items).toHaveLength(4);
  expect(await texts(".facts td:first-child")).toEqual(items);
  for (const item of items) {
    await press("]");
    expect((await texts(".verdict[aria-current]"))[0]).toContain(`Without ${item}, the invariant is violated`);
    expect(await texts(".mark.omitted")).toEqual([`▾ without ${item}`]);
    expect(await inSight(".mark.omitted")).toBe(true);
    expect((await texts(".line:has(.omitted) + .line"))[0]).toContain(`effect ${item.split(" ")[1]}`);
    await press("End");
    expect(await texts(".cell.control")).toEqual(["CS", "CS"]);
  }
});

it("opens a repair on its placement, with every item in view", async () => {
  await open("repair", "fixtures/lamport-fast.dve", ...PETERSON.slice(1), "--depth", "1");
  expect((await texts(".verdict[aria-current]"))[0]).toContain("8 atomic writes");
  for (let i = 0; i < 8; i++) {
    for (const part of [".facts td:first-child", ".mark"]) expect(await inSight(`${part} >> nth=${i}`)).toBe(true);
  }
  await page.click(".listing button");
  expect(await count(".listing button")).toBe(0);
  expect(await inSight(".mark >> nth=0")).toBe(true);
});

/** The parts whose content does not fit. Only the list of verdicts, a trace and a model's source may scroll, downwards. */
function clipped(mayScroll: string) {
  return page.locator("html, body *").evaluateAll(
    (nodes, mayScroll) =>
      nodes
        .filter((node) => node.matches("html") || getComputedStyle(node).overflow !== "visible")
        .filter((node) => !node.matches("svg, script, input, .diagram .sheet"))
        .filter(
          (node) =>
            node.scrollWidth > node.clientWidth || (node.scrollHeight > node.clientHeight && !node.matches(mayScroll)),
        )
        .map((node) => `${node.tagName}.${node.className}: ${node.textContent.slice(0, 40)}`),
    mayScroll,
  );
}

it.each([1280, 420])("clips nothing at %i pixels", async (width) => {
  await page.setViewportSize({ width, height: 800 });
  onTestFinished(() => page.setViewportSize({ width: 1280, height: 800 }));
  const pages = [
    ["litmus", "fixtures/litmus", "fixtures/litmus-weak", "--repair"],
    ["litmus", "fixtures/litmus/store-buffering.litmus", "--compare"],
    ["repair", "fixtures/lock.dve"],
    ["check", "fixtures/timed/fischer.mdve", "--memory", "tso", "--flush-within", "1"],
  ];
  for (const args of pages) {
    await open(...args);
    await page.locator(".verdict").first().click({ force: true });
    for (let left = await count(".verdict"); left > 0; left--) {
      expect(await clipped(`html, nav, .diagram${args[0] === "litmus" ? "" : ", .listing"}`)).toEqual([]);
      await press("]");
    }
  }
});

it("draws delays, and an access that overtakes another, also in one shared lane", async () => {
  await open("check", "fixtures/timed/fischer.mdve", "-D", "W=3", "--memory", "tso", "--flush-within", "1");
  expect((await texts(".delay"))[0]).toBe("time passes by 1, to 1");
  await open("litmus", "fixtures/litmus-weak/arm-message-passing.litmus");
  const wide = await joined("overtakes");
  expect(wide).toEqual([["ahead of STR W0,[X1]", "STR W0,[X1]"]]);
  await page.setViewportSize({ width: 420, height: 800 });
  onTestFinished(() => page.setViewportSize({ width: 1280, height: 800 }));
  await expect.poll(() => texts(".lane-name"), { timeout: 60_000 }).toEqual(["processes", "memory"]);
  expect(await texts(".who")).toEqual(["P0", "P1", "P1", "P0"]);
  expect(await joined("overtakes")).toEqual(wide);
});

it("lists litmus tests with their fences, and those that are refused", async () => {
  const bad = join(folder, "bad.litmus");
  writeFileSync(bad, "X86 bad\n{ }\n P0 ;\n NONSENSE ;\n");
  await open("litmus", "fixtures/litmus", "fixtures/litmus-weak/arm-message-passing.litmus", bad, "--repair");
  expect(await count(".verdict:not(.item)")).toBe(readdirSync("fixtures/litmus").length + 2);
  await page.getByRole("searchbox").fill("STORE-buffering");
  expect(await count(".verdict:visible")).toBe(3);
  expect(await texts(".verdict:visible .sequel")).toEqual(["repaired; cost 6, the minimum"]);
  await page.click(".verdict:visible");
  expect(await texts(".outcomes td:first-child")).toContain("* 0:EAX=0; 1:EAX=0;");
  expect(await texts(".heading .text")).toContain("MOV EAX,[right]");
  await press("]");
  expect(await texts(".mark")).toEqual([
    "▾ without P0: MFENCE before MOV EAX,[right]",
    "▾ P1: MFENCE before MOV EAX,[left]",
  ]);
  expect(await count(".note.stale")).toBe(1);
  await page.getByRole("searchbox").fill("refused");
  await page.click(".verdict:visible");
  expect((await texts(".findings p"))[0]).toContain("bad.litmus:");
});

it("keeps the user's text as text", async () => {
  const markup = "</script></title></noscript><!-- <script> <b id=mine>&amp;</b> $& \u2028";
  const path = model(`/* ${markup} */ byte x, b; process P { state s; init s; }`, "<b id=mine>&amp;.dve");
  await open("check", path, "--ltl", "G (x<b && b>x)");
  expect(await page.title()).toBe(`${path} - fencepost check`);
  expect(await texts("h1 code, .source h2")).toEqual([path, path]);
  expect((await texts(".line code")).join("")).toContain(markup);
  expect((await texts(".verdict"))[0]).toContain("G (x<b && b>x)");
  expect(await count("#mine")).toBe(0);
  const policy = await page.locator("meta[http-equiv='Content-Security-Policy']").getAttribute("content");
  expect(policy).toMatch(/^default-src 'none'; script-src 'sha256-\S+'; style-src 'sha256-\S+';/);
  expect(readFileSync(join(folder, `${reports}.html`), "utf8")).toMatch(/<noscript><p>violated .*x&lt;b &amp;&amp;/);
});

it("draws only what is in sight of a long trace, many processes and a large source", async () => {
  const relay = Array.from(
    { length: 40 },
    (_, i) =>
      `process P${i} { state s; init s; trans s -> s { guard n % 40 == ${i} and n < 6000; effect n = n + 1; }; }`,
  );
  const padding = "// one of very many lines of comment\n".repeat(60_000);
  await open("check", model(`${padding}int n;\n${relay.join("\n")}`), "--deadlock");
  await press("End");
  expect(await position()).toBe("step 6,000 of 6,000");
  expect(await texts(".cell.global")).toEqual(["n = 6000"]);
  expect((await texts(".line[aria-current] .number"))[0]).toBe("60041");
  for (const part of [".row[aria-current] .card", ".line[aria-current] >> nth=0"])
    expect(await inSight(part)).toBe(true);
  expect(await count("*")).toBeLessThan(2500);
  await page.locator(".diagram").evaluate((node) => node.scrollTo(0, node.scrollHeight / 2));
  await page.click(".row[data-position='3003'] .number");
  expect(await texts(".cell.global")).toEqual(["n = 3003"]);
});
