// Makes a clean, complete dist/. npm runs this after an install in a checkout, and before it packs.
import { execSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";

// For a global install from a git URL, npm leaves out the build's tools, and passes its own settings down.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix)$/i.test(name)),
);
const run = (command) => execSync(command, { env, stdio: ["ignore", 2, 2] });

if (!existsSync("node_modules/esbuild")) run("npm ci --include=dev --ignore-scripts");
rmSync("dist", { recursive: true, force: true });
run("npm run -s build");
run("npm exec --no -- tsc -p tsconfig.build.json");
