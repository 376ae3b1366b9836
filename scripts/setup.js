// Installs the dependencies when they are absent or older than the lock file, so a fresh clone needs no separate step.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json") || !modified("node_modules/vite")) {
  const install = spawnSync("npm ci --include=dev --no-audit --no-fund", { stdio: "inherit", shell: true });
  process.exit(install.status ?? 1);
}
