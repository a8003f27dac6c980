import { describe, expect, it } from "vitest";
import { PathSet } from "./path-set.ts";

function open(leads = false) {
  const ignore = () => {};
  const listener = { onSwitch: ignore, onRouteChanged: ignore, onDirectLost: ignore, onNeedChanged: ignore };
  const clock = { at: 100, now: () => clock.at };
  const paths = new PathSet(clock, leads, listener);
  const add = (relays) => {
    const path = {
      isOpen: true,
      rank: relays.length,
      isRelayed: relays.length > 0,
      liveness: { stallAt: Infinity },
      route: () => ({ relays, local: { addr: "127.0.0.1" }, remote: { addr: "127.0.0.1" } }),
      ping: ignore,
      close(error) {
        path.isOpen = false;
        paths.remove(path, error);
      },
    };
    paths.add(path);
    return path;
  };
  const stall = (...some) => {
    for (const path of some) path.liveness.stallAt = 0;
    paths.review();
  };
  return { paths, add, stall, clock };
}

describe("a PathSet", () => {
  it("closes every stalled path when it falls back, since the other end does", () => {
    const { paths, add, stall } = open();
    stall(add([]), add([]));
    expect(paths.all).toHaveLength(2);
    const circuit = add(["relay"]);
    expect(paths.all).toEqual([circuit]);
    expect(paths.current).toBe(circuit);
  });

  it.each([
    ["the leader keeps its own path", true, 50, "own"],
    ["the other end follows", false, 50, "theirs"],
    ["the leader follows one that comes much later", true, 1500, "theirs"],
  ])("when both ends fall back, %s", (_, leads, laterMs, kept) => {
    const { paths, add, clock } = open(leads);
    add([]).close(new Error("reset"));
    const taken = { own: add([]), theirs: add([]) };
    clock.at += laterMs;
    paths.follow(taken.theirs);
    expect(paths.current).toBe(taken[kept]);
    expect(taken.own.isOpen).toBe(kept === "own");
  });

  it("keeps stalled paths while it has no other", () => {
    const { paths, add, stall } = open();
    const [first, ...others] = [add([]), add([]), add([])];
    stall(first, ...others);
    first.close(new Error("reset"));
    expect(paths.all).toEqual(others);
  });
});
