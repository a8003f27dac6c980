// The page in Chromium. Its nodes are simulated, so each state stands still for as long as the browser needs.
import { statusHandler } from "ariba/status";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { addMember, CHAT, record, startSpovnet, T } from "../../../../tests/support/spovnet.ts";
import { lacksChromium, launchChromium, serve } from "../../../../tests/support/status.ts";
import * as read from "../arguments.ts";

const [PHONE, DESKTOP] = [390, 1200];
const WIDTHS = [PHONE, DESKTOP];
const LONG_NAME = "W".repeat(200);
const names = (count, stem = "n") => Array.from({ length: count }, (_, index) => `${stem}${index}`);

async function join(network, name, options) {
  const member = addMember(network, name, options);
  await network.run(member.connect());
  await network.advance(1000);
  return member;
}

let browser: Browser;
beforeAll(async () => {
  if (!lacksChromium) browser = await launchChromium();
});
afterAll(() => browser?.close());

describe.skipIf(lacksChromium)("the status page", () => {
  /** Opens the page of `member`, under a prefix. While `site.handler` is unset, the server hangs up. */
  async function open({ node }, width = PHONE) {
    const site = { handler: statusHandler(node, { prefix: "/status" }) };
    const url = await serve((request, response) =>
      site.handler ? site.handler(request, response) : response.destroy(),
    );
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(`${url}status`);
    const row = (name, list = "#members") =>
      page.locator(`${list} tr`, { has: page.getByTitle(name, { exact: true }) });
    const selected = () => page.evaluate(() => getSelection().toString());
    /** Waits until `locator` is there, and sees that it shows on a page that fits, at both widths. */
    const shown = async (locator) => {
      for (const each of [DESKTOP, PHONE]) {
        await page.setViewportSize({ width: each, height: 800 });
        await locator.waitFor();
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(each);
      }
    };
    return { page, site, shown, url: `${url}status/`, row, selected };
  }

  it.each(WIDTHS)("at %i px, shows ids as text that the keyboard selects, and that ping takes", async (width) => {
    const { network, hub } = await startSpovnet(["hub"]);
    const unnamed = await join(network, "unnamed", { via: hub, config: { node_name: undefined } });
    const { page, selected } = await open(hub, width);
    await page.getByRole("searchbox").focus();
    await page.keyboard.press("Tab");
    expect(read.node(await selected())).toMatchObject({ id: unnamed.node.getNodeId(), name: undefined });
  });

  it.each(WIDTHS)(
    "at %i px, keeps a drag and a selection through updates, and goes on updating, also across a restart",
    async (width) => {
      const { network, hub } = await startSpovnet(["hub", "barnyard"]);
      const { page, site, row, selected } = await open(hub, width);
      const name = row("barnyard").locator(".name");
      await name.scrollIntoViewIfNeeded();
      const start = await name.boundingBox();
      await page.mouse.move(start.x + 1, start.y + start.height / 2);
      await page.mouse.down();
      await join(network, "aaron", { via: hub });
      await row("aaron").waitFor();
      const end = await name.boundingBox();
      await page.mouse.move(end.x + end.width - 1, end.y + end.height / 2, { steps: 3 });
      await page.mouse.up();
      expect(await selected()).toBe("barnyard");

      const { handler } = site;
      site.handler = undefined;
      await page.getByRole("alert").waitFor();
      await join(network, "abe", { via: hub });
      site.handler = handler;
      await row("abe").waitFor();
      expect([await selected(), await page.getByRole("alert").count()]).toEqual(["barnyard", 0]);
      await network.run(hub.node.leave());
      await page.getByText("disconnected").waitFor();
    },
  );

  it.each(WIDTHS)(
    "at %i px, fits the screen whatever the names, and keeps the warning that it is stale in view",
    async (width) => {
      const { network, members } = await startSpovnet([LONG_NAME, `${LONG_NAME}2`, ...names(4)]);
      const stranger = addMember(network, `${LONG_NAME}3`, { via: members[0], config: { spovnet_name: "other" } });
      await network.run(stranger.connect().catch(() => {}));
      await network.advance(1000);
      const { page, site } = await open(members[0], width);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      const heights = await page.locator(".name").evaluateAll((all) => all.map((each) => each.offsetHeight));
      expect([heights.length, Math.max(...heights) < 40]).toEqual([8, true]);
      await page.locator("#failures").scrollIntoViewIfNeeded();
      expect(await page.evaluate(() => scrollY)).toBeGreaterThan(100);
      site.handler = undefined;
      await page
        .getByRole("alert")
        .getByText(/\d:\d\d/)
        .waitFor();
      expect(await page.getByRole("alert").boundingBox()).toMatchObject({ x: 0, y: 0, width });
    },
  );

  it("names and counts refusals, whatever else fails, and keeps a selection in a row that moves", async () => {
    const { network, members, hub } = await startSpovnet(["hub", ...names(16)]);
    const office = addMember(network, "office", {
      config: { bootstrap: { direct: hub.node.getEndpoints().slice(0, 1) } },
    });
    const knock = async (config) => {
      await network.run(office.connect(config).catch(() => {}));
      await network.advance(1000);
    };
    await knock({ secret: "sixteen bytes ok" });
    await knock({ node_name: "printer", spovnet_name: "other" });
    for (const { host } of members.slice(1)) host.crash();
    await network.advance(3 * T);
    const { page, url, row, selected, shown } = await open(hub);
    expect(await row("printer", "#refusals").textContent()).toMatch(/different spovnets.*1 ×/);
    await row("office", "#refusals").locator(".name").selectText();
    await knock({ secret: "sixteen bytes ok" });
    await shown(page.locator("#refusals tbody tr").first().getByText("2 ×"));
    expect(await selected()).toBe("office");
    expect(await (await fetch(`${url}metrics`)).text()).toContain('ariba_refusals_total{code="NOT_AUTHORIZED"} 2');

    const failures = await page.locator("#failures tbody th").allTextContents();
    expect([await page.locator("#members tr").count(), failures.length]).toEqual([0, 32]);
    for (const failure of failures) expect(failure).toMatch(/^dialling n\d+ (at (tcp|udp):|through node "n\d+")/);
  });

  it("tells idle members from those that are frozen or killed", async () => {
    const { network, members, hub } = await startSpovnet(["hub", ...names(16)]);
    await network.advance(2 * T);
    const viewer = members.at(-1);
    const isConnected = ({ id }) => viewer.node.inspect().connections.some(({ remote }) => remote === id);
    const killed = members.slice(1, -1).find((member) => !isConnected(member));
    record(hub);
    viewer.node.establishLink(hub.id, CHAT);
    await network.advance(1000);
    const { page, row, shown } = await open(viewer);
    await shown(row(killed.name).getByText("idle"));
    await row("hub").getByText("direct (tcp)").waitFor();
    hub.host.stall(5000);
    await network.advance(4000);
    await shown(row("hub").getByText("not answering"));
    killed.host.crash();
    await network.until(() =>
      viewer.node.inspect().neighbors.some(({ node, suspect }) => node === killed.id && suspect),
    );
    await row(killed.name).getByText("not answering").waitFor();
    expect(await page.locator("#members").getByText("not answering").count()).toBe(1);
  });

  it("counts leaves, lists the first, finds the others by name or id, and shows a leaf its homes", async () => {
    const { network, hub } = await startSpovnet(["hub"]);
    const leaves = names(110, "Dev").map((name) => addMember(network, name, { via: hub, config: { leaf: true } }));
    for (const leaf of leaves.toReversed()) await network.run(leaf.connect());
    await network.advance(2000);
    const { page, row, url, shown } = await open(hub);
    const listed = () => page.locator("#leaves .name").allTextContents();
    expect(await page.getByRole("link", { name: "leaves" }).textContent()).toBe("110 leaves");
    expect([await listed(), await page.locator("#members tr").count()]).toEqual([names(100, "Dev"), 0]);
    await shown(row("Dev99", "#leaves"));
    await page.getByRole("searchbox").pressSequentially("dev10");
    await page.getByText("11 match the filter.").waitFor();
    expect(await listed()).toEqual(["Dev10", ...names(10, "Dev10")]);
    await page.keyboard.type("7");
    await page.getByText("1 matches the filter.", { exact: true }).waitFor();
    await page.reload();
    expect(await listed()).toEqual(["Dev107"]);
    await page.getByRole("searchbox").fill(leaves[105].id.slice(0, 8).toUpperCase());
    await row("Dev105", "#leaves").getByText("at home here").waitFor();
    const metrics = await (await fetch(`${url}metrics`)).text();
    expect(metrics.match(/^ariba_(leaves|paths|members\{route="direct"\}) .*|Dev/gm)).toEqual([
      'ariba_members{route="direct"} 0',
      "ariba_leaves 110",
      `ariba_paths ${hub.node.inspect().paths.length}`,
    ]);
    const own = await open(leaves[0]);
    expect(await own.row("hub").textContent()).toMatch(/direct.*home · tcp:/);
  });

  it("shows where a member listens that is no neighbour on Chord", async () => {
    const { network, members } = await startSpovnet(names(24), { config: { overlay: "chord" } });
    await network.advance(2 * T);
    const [viewer] = members.toSorted((a, b) => a.node.getNeighborNodes().length - b.node.getNeighborNodes().length);
    const far = members.find(({ id }) => id !== viewer.id && !viewer.node.getNeighborNodes().includes(id));
    record(far);
    viewer.node.establishLink(far.id, CHAT);
    await network.advance(2000);
    const { row, shown } = await open(viewer);
    await shown(row(far.name).getByText(`tcp://${far.host.address}:`));
  });
});
