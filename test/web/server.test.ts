import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { mittag, root, scratch } from "../support/tools.js";
import { startServer } from "./support.js";

let server;
beforeAll(async () => (server = await startServer()));
afterAll(() => server?.stop());

function ask(path, options = {}) {
  return new Promise((resolve, reject) =>
    request({ host: "127.0.0.1", port: server.port, path, ...options }, async (response) =>
      resolve({ status: response.statusCode, type: response.headers["content-type"], body: await text(response) }),
    )
      .on("error", reject)
      .end(),
  );
}

describe("mittag serve", () => {
  it("serves the page on loopback", async () => {
    expect(server.url).toBe(`http://127.0.0.1:${server.port}/`);
    const page = await ask("/?from=mail");
    expect(page).toMatchObject({ status: 200, type: "text/html; charset=utf-8" });
    const script = /src="\.(\/[^"]+)"/.exec(page.body)[1];
    expect(await ask(script)).toMatchObject({ status: 200, type: "text/javascript; charset=utf-8" });
  });

  it.each(["/cli.js", "/../cli.js", "/%2e%2e/cli.js", "/%", "//", "/constructor"])("has no file %s", async (path) =>
    expect((await ask(path)).status).toBe(404),
  );

  it.each([
    ["localhost:9000", 200],
    ["other.test", 403],
    ["localhost.other.test", 403],
    ["127.0.0.1.other.test:80", 403],
  ])("answers the Host header %s with %i", async (host, status) =>
    expect((await ask("/", { headers: { host } })).status).toBe(status),
  );

  it("takes nothing in", async () => expect((await ask("/", { method: "POST" })).status).toBe(405));

  it("says when the port is taken", () => {
    const { status, stderr } = mittag(["serve", "--port", String(server.port)]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^mittag: cannot serve on port \d+: it is in use; choose another with --port/);
  });

  it.each([
    [["--port", "70000"], "up to 65535"],
    [["--port", "web"], "a whole number"],
    [["problem.frac"], "takes no input"],
    [["--out", "out", "--port", "0"], "takes no --port"],
  ])("refuses %j", (words, message) =>
    expect(mittag(["serve", ...words])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
  );

  it("writes the same page as files, and leaves other files alone", () => {
    const [folder, built] = [scratch(), join(root, "dist/web")];
    writeFileSync(join(folder, "notes.txt"), "mine");
    expect(mittag(["serve", "--out", folder]).status).toBe(0);
    expect(readdirSync(folder).sort()).toEqual([...readdirSync(built), "notes.txt"].sort());
    for (const name of readdirSync(built))
      expect(readFileSync(join(folder, name)).equals(readFileSync(join(built, name))), name).toBe(true);
  });
});
