import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { Node } from "ariba";
import { statusHandler } from "ariba/status";
import { describe, expect, it } from "vitest";
import { addMember, startSpovnet } from "../../../../tests/support/spovnet.ts";
import { serve } from "../../../../tests/support/status.ts";

async function get(url, path, options = {}) {
  const [response] = await once(request(url, { agent: false, path, ...options }).end(), "response");
  return { status: response.statusCode, body: await text(response), location: response.headers.location };
}

describe("statusHandler", () => {
  it("serves a node before it connects, while it is joined, and after it has left", async () => {
    const { network, hub } = await startSpovnet(["hub"]);
    const late = addMember(network, "late", { via: hub, config: { limits: { max_receive_bytes: 2 ** 26 } } });
    const url = await serve(statusHandler(late.node));
    const statuses = () =>
      Promise.all(["/", "/metrics", "/healthz"].map(async (path) => (await get(url, path)).status));
    expect(await statuses()).toEqual([200, 200, 503]);
    await network.run(late.connect());
    expect(await statuses()).toEqual([200, 200, 200]);
    const { body } = await get(url, "/metrics");
    expect(body).toContain('name="late",spovnet="test"');
    expect(body).toContain(`ariba_receive_budget_bytes ${2 ** 26}\n`);
    await network.run(late.node.leave());
    expect(await statuses()).toEqual([200, 200, 503]);
  });

  it.each([
    ["that it is told of", (node) => statusHandler(node, { prefix: "/admin/mesh/" })],
    [
      "that a router strips",
      (node) => (request, response) => {
        const url = request.url.replace(/^\/admin\/mesh\/?/, "/");
        statusHandler(node)(Object.assign(request, { originalUrl: request.url, url }), response);
      },
    ],
  ])("works under a prefix %s", async (_, mount) => {
    const url = await serve(mount(new Node()));
    expect(await get(url, "/admin/mesh?q=a")).toMatchObject({ status: 302, location: "./mesh/?q=a" });
    expect(await get(url, "/admin/mesh/healthz")).toMatchObject({ status: 503, body: "disconnected\n" });
    expect((await get(url, "/admin/mesh/?q=%22%3E%zz")).body).toContain('value="&#34;&#62;%zz"');
    for (const path of ["/admin/meshy", "/admin/mesh/x/metrics", "/other/mesh/metrics"]) {
      expect((await get(url, path)).status).toBe(404);
    }
  });

  it("answers under a host name only once it is given", async () => {
    const ask = async (options) =>
      get(await serve(statusHandler(new Node(), options)), "/", { headers: { host: "app.example" } });
    expect(await ask({})).toMatchObject({ status: 403, body: expect.stringContaining("option hosts") });
    expect(await ask({ hosts: ["app.example"] })).toMatchObject({ status: 200 });
  });

  it.each([
    [[undefined], /takes a Node/],
    [[new Node(), { prefix: "status" }], /a path such as/],
    [[new Node(), { hosts: "app.example" }], /a list of host names/],
    [[new Node(), { host: [] }], /no option "host"/],
  ])("refuses bad arguments by name (%#)", (args, message) => {
    expect(() => statusHandler(...args)).toThrow(message);
  });
});
