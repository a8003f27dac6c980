import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { PING_SERVICE } from "@ariba/node";
import { chromium } from "playwright-core";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { start } from "../../../../tests/support/command.ts";
import { scratchFolder } from "../../../../tests/support/scratch.ts";
import { realMember } from "../../../../tests/support/spovnet.ts";

const CHROMIUM = "/usr/bin/chromium";
const SECRET = "hush-hush-hush-hush";
const MARKUP = '<img src=x onerror="document.title=1">\\"\u202e';
const lacks = (isThere) => !isThere && !process.env.CI;

async function startStatus() {
  const secretFile = `${scratchFolder()}/secret`;
  writeFileSync(secretFile, SECRET);
  const run = start(
    "run --json --spovnet test --listen 127.0.0.1:0 --status 127.0.0.1:0 --status-host Status.Example --secret-file",
    secretFile,
    ["--name", `<i>"hub`],
  );
  const { status: url, endpoints } = JSON.parse((await run.printed(/^\{"event":"running".*/m))[0]);
  const join = async (name, config = {}) => {
    const member = realMember(name, { secret: SECRET, bootstrap: { direct: endpoints }, ...config });
    await member.connect();
    return member;
  };
  const get = async (path, options = {}) => {
    const [response] = await once(request(new URL(path, url), { agent: false, ...options }).end(), "response");
    return { status: response.statusCode, body: await text(response) };
  };
  return { run, url, join, get };
}

describe("the status server", () => {
  it("shows who was refused, and why", async () => {
    const { get, join } = await startStatus();
    await expect(join("stranger", { secret: "another sixteen bytes" })).rejects.toMatchObject({
      code: "NOT_AUTHORIZED",
    });
    expect((await get("/content")).body).toMatch(
      /<td>refused 127\.0\.0\.1<\/td><td>The two nodes have different secrets/,
    );
  });

  it("is read-only, answers only under its own names, and shows no secret", async () => {
    const { get } = await startStatus();
    const statusOf = async (...args) => (await get(...args)).status;
    for (const path of ["/", "/content", "/metrics", "/healthz"]) {
      expect(await get(path)).toEqual({ status: 200, body: expect.not.stringContaining("hush") });
      for (const host of ["evil.example", "localhost.evil.example", "203.0.113.7:80"])
        expect(await statusOf(path, { headers: { host } })).toBe(403);
    }
    for (const host of ["localhost:1", "[::1]:80", "status.example"])
      expect(await statusOf("/", { headers: { host } })).toBe(200);
    expect([await statusOf("/", { method: "POST" }), await statusOf("/constructor")]).toEqual([405, 404]);
  });

  it("has no samples for members while the node is alone", async () => {
    const { body } = await (await startStatus()).get("/metrics");
    expect(body).toContain("# TYPE ariba_member_rtt_seconds gauge");
    expect(body.match(/^ariba_member_.*/gm)).toBeNull();
  });

  it("outlives clients that reset, send garbage or do not read, and a page that cannot be drawn", async () => {
    const { url, get } = await startStatus();
    for (const bytes of ["", "\0\xff\r\n\r\n", "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(50)]) {
      const socket = connect(new URL(url).port, "127.0.0.1");
      await new Promise((resolve) => socket.write(bytes, resolve));
      await once(socket.resetAndDestroy(), "close");
    }
    vi.spyOn(process.memoryUsage, "rss").mockImplementation(() => {
      throw new Error("EMFILE");
    });
    expect([await get("/metrics"), await get("/healthz")]).toEqual([
      { status: 500, body: "EMFILE\n" },
      { status: 200, body: "ok\n" },
    ]);
  });

  it.skipIf(lacks(spawnSync("promtool", ["--version"]).status === 0))(
    "has metrics that pass promtool, whatever a member is called",
    async () => {
      const { get, join } = await startStatus();
      await join(MARKUP);
      const { body } = await get("/metrics");
      expect(body).toContain('ariba_members{route="direct"} 1');
      expect(body).toContain(String.raw`name="<img src=x onerror=\"document.title=1\">\\\"\\u202e"}`);
      const check = (input) => spawnSync("promtool", ["check", "metrics"], { input, encoding: "utf8" });
      expect(check(body)).toMatchObject({ status: 0, stderr: "" });
      expect(check(`${body}broken{`).status).toBe(1);
    },
  );
});

describe.skipIf(lacks(existsSync(CHROMIUM)))("the status page in Chromium", () => {
  it("shows a node that joins and drops one that leaves, as text, and loads nothing from elsewhere", async () => {
    const { run, url, join } = await startStatus();
    const args = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
    const browser = await chromium.launch({ executablePath: CHROMIUM, args });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const [requests, complaints] = [[], []];
    page.on("request", (made) => requests.push(made.url())).on("console", (message) => complaints.push(message.text()));
    await page.goto(url);
    await page.getByText("This node is alone.").waitFor();

    const odd = await join(MARKUP, { listen_on: [] });
    const bob = await join("bob", { listen_on: [] });
    await page.locator("#members tr", { hasText: "bob" }).getByText("direct (tcp)").waitFor();
    expect(await page.locator("#members tbody th").allTextContents()).toEqual([
      MARKUP.replace("\u202e", "\\u202e"),
      "bob",
    ]);
    bob.node.establishLink(odd.id, PING_SERVICE);
    await page.locator("svg path.carried").waitFor({ state: "attached" });
    expect(await page.locator("svg .member").count()).toBe(2);

    await bob.node.leave();
    await page.locator("#members tr", { hasText: "bob" }).waitFor({ state: "detached" });
    expect([await page.locator("svg .member").count(), await page.locator("img, main i").count()]).toEqual([1, 0]);
    expect([await page.title(), complaints, requests.filter((made) => !made.startsWith(url))]).toEqual([
      '<i>"hub in test',
      [],
      [],
    ]);
    await run.stop();
    await page.getByRole("alert").waitFor();
  });
});
