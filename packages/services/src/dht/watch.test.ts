import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { T } from "../../../../tests/support/cluster.ts";
import { byDistance, DhtCluster, keysUpTo, texts } from "../../../../tests/support/dht.ts";
import { thrownBy } from "../../../../tests/support/spovnet.ts";

function meet({ node }, value) {
  const reports = [];
  const meeting = node.dht.meet("lobby", value, (values) => reports.push(texts(values).join()));
  return { reports, meeting };
}

describe.each([...BUILT_IN_OVERLAYS.keys()])("a meeting on %s", (overlay) => {
  it("reports each change promptly and once, for as long as it lasts", async () => {
    const cluster = new DhtCluster(overlay);
    const [a, b, c, d, e] = await cluster.form(5);
    const { reports } = meet(a, "a");
    const expectReport = async (expected, withinMs = 500) => {
      await cluster.network.advance(withinMs);
      expect(reports.splice(0)).toEqual(expected);
    };
    await expectReport(["a"]);
    const atB = meet(b, "b");
    await expectReport(["a,b"]);
    meet(c, "c");
    await expectReport(["a,b,c"]);
    meet(d, "d");
    await expectReport(["a,b,c,d"], 4 * T);
    await cluster.put(e, "lobby", "put", { ttlSeconds: 2 });
    await expectReport(["a,b,c,d,put"]);
    await expectReport(["a,b,c,d"], 2000);
    const heardAtB = atB.reports.length;
    atB.meeting[Symbol.dispose]();
    await expectReport(["a,c,d"]);
    await cluster.network.run(c.node.leave());
    await expectReport(["a,d"]);
    d.host.crash();
    await expectReport(["a"], 31_000);
    expect(atB.reports).toHaveLength(heardAtB);
  });
});

describe("a watch", () => {
  it("reports each change for as long as it lasts, and stores nothing", async () => {
    const cluster = new DhtCluster("onehop");
    const [a, b] = await cluster.form(5);
    const reports = [];
    const watch = a.node.dht.watch("lobby", (values) => reports.push(texts(values).join()));
    await cluster.network.advance(10 * T);
    await cluster.put(b, "lobby", "first");
    await cluster.network.advance(500);
    watch.cancel();
    await cluster.put(b, "lobby", "second");
    await cluster.network.advance(500);
    expect(reports).toEqual(["", "first"]);
  });
});

describe("a meeting", () => {
  it("publishes its value again after all holders have crashed", async () => {
    const cluster = new DhtCluster("onehop");
    const ranked = byDistance(await cluster.form(5), "lobby");
    meet(ranked[4], "here");
    await cluster.network.advance(1000);
    for (const { host } of ranked.slice(0, 3)) host.crash();
    await cluster.network.advance(3 * T);
    expect(await cluster.get(ranked[3], "lobby")).toEqual(["here"]);
  });

  it("withdraws only its own copy of a value, even one that is still on its way", async () => {
    const cluster = new DhtCluster("onehop");
    const [a, b] = await cluster.form(2);
    const [first, second] = [meet(a, "same"), meet(a, "same")];
    const brief = meet(b, "brief");
    brief.meeting.cancel();
    brief.meeting.cancel();
    await cluster.network.advance(500);
    first.meeting.cancel();
    await cluster.network.advance(500);
    expect(await cluster.get(b, "lobby")).toEqual(["same"]);
    second.meeting.cancel();
    await cluster.network.run(a.node.leave());
    expect(await cluster.get(b, "lobby")).toEqual([]);
    expect(brief.reports).toEqual([]);
  });

  it("logs what its callback throws, and goes on", async () => {
    const cluster = new DhtCluster("onehop");
    const [alone] = await cluster.form(1);
    alone.node.dht.meet("lobby", "a", (values) => {
      if (values.length === 1) throw new Error("thrown");
      return Promise.reject(new Error("rejected"));
    });
    await cluster.network.advance(100);
    await cluster.put(alone, "lobby", "b");
    await cluster.network.advance(100);
    expect(alone.log.flatMap(({ err }) => err?.message ?? [])).toEqual(["thrown", "rejected"]);
  });

  it("warns once while its value does not fit, and publishes it when there is room", async () => {
    const cluster = new DhtCluster("onehop");
    const [alone] = await cluster.form(1, () => ({ limits: { max_stored_bytes: 65_536 } }));
    await cluster.put(alone, "large", new Uint8Array(65_200), { ttlSeconds: 10 });
    const { reports } = meet(alone, "a");
    await cluster.network.advance(2 * T);
    expect(reports).toEqual(["", "a"]);
    expect(alone.log.filter(({ reason }) => reason?.includes("no room"))).toMatchObject([{ level: 40 }]);
  });

  it("is refused beyond 1,024 on one node", async () => {
    const [{ node }] = await new DhtCluster("onehop").form(1);
    const meetings = keysUpTo(1024).map((key) => node.dht.meet(key, "", () => {}));
    expect(thrownBy(() => node.dht.meet("k", "", () => {}))).toMatchObject({ code: "BUFFER_FULL" });
    meetings[0].cancel();
    expect(thrownBy(() => node.dht.meet("k", "", () => {}))).toBeUndefined();
  });
});
