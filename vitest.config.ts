import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

/** Suites that need more than Node. Each has a folder under test/ and a command of its own. */
const OUTSIDE = ["conformance", "spin", "peers", "hardware", "browser", "shells", "package"];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: OUTSIDE.map((name) => `test/${name}/**`),
          setupFiles: ["test/support/seed.ts"],
          testTimeout: 2 * MINUTE,
          isolate: false,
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
