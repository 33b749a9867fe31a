// Makes a clean, complete dist/. npm runs this after an install in a checkout, and before it packs.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, unlinkSync } from "node:fs";
import { join } from "node:path";

/**
 * To install from a git URL, npm clones into a temporary folder and runs itself there. With -g that inner run is global
 * too. It sets aside the folder that the outer run is filling, and links the clone in its place, which is then deleted.
 */
function undoLinkToClone() {
  const { _PACOTE_NO_PREPARE_: innerRun, npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  if (!innerRun || !prefix) return;
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules");
  const link = join(folder, name);
  if (!existsSync(link) || !lstatSync(link).isSymbolicLink() || realpathSync(link) !== realpathSync(".")) return;
  unlinkSync(link);
  const setAside = readdirSync(folder).find((entry) => new RegExp(`^\\.${name}-\\w{8}$`).test(entry));
  if (setAside) renameSync(join(folder, setAside), link);
  else mkdirSync(link);
}

// The inner run also leaves out the build's tools, and passes its settings down.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix)$/i.test(name)),
);
const run = (command) => execSync(command, { env, stdio: ["ignore", 2, 2] });

undoLinkToClone();
if (!existsSync("node_modules/esbuild")) run("npm ci --include=dev --ignore-scripts");
rmSync("dist", { recursive: true, force: true });
run("npm run -s build");
run("npm exec --no -- tsc -p tsconfig.build.json");
