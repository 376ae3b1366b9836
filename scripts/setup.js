// Installs the dependencies when they are absent or older than the lock file, so a fresh clone needs no separate step.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json") || !modified("node_modules/vite")) {
  // Without --ignore-scripts, `prepare` would build, and so come back here. An `npm install --global` from a git
  // URL hands its --global down.
  const command = "npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund";
  const install = spawnSync(command, { stdio: "inherit", shell: true });
  process.exit(install.status ?? 1);
}
