// npm runs this when it installs from a git URL, which has no dist/. It also runs it for `npm ci`, and for every
// `npx mittag` in a checkout, so an existing build is left alone.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("dist/cli.js"))
  process.exit(spawnSync("npm run -s build", { stdio: "inherit", shell: true }).status ?? 1);
