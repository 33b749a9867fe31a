import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const MINUTE = 60_000;

/** Suites that need more than Node. Each has a folder under test/ and a command of its own. */
const OUTSIDE = ["conformance", "spin", "peers", "hardware", "browser", "shells", "package"];

/** With no earlier run to go by, Vitest starts the longest text first. The manual's test is three lines, and takes longest. */
class ExamplesFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!/docs.examples\.test/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    sequence: { sequencer: ExamplesFirst },
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: OUTSIDE.map((name) => `test/${name}/**`),
          setupFiles: ["test/support/seed.ts"],
          testTimeout: 2 * MINUTE,
          isolate: false,
          experimental: { viteModuleRunner: false, nodeLoader: false },
          // Most of the code runs too briefly to earn back what inlining costs the compiler.
          execArgv: ["--no-turbo-inlining", "--import", "./test/support/typescript.js"],
        },
      },
      ...OUTSIDE.map((name) => ({
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          setupFiles: ["test/support/seed.ts"],
          testTimeout: 20 * MINUTE,
          hookTimeout: 5 * MINUTE,
        },
      })),
    ],
  },
});
