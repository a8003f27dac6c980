import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { AribaError } from "@ariba/core";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { Store } from "../packages/services/src/dht/store.ts";
import { Link } from "../packages/transport/src/link/link.ts";
import { FrameReader } from "../packages/transport/src/wire/frames.ts";
import { Round } from "./support/fuzz/round.ts";
import { TARGETS } from "./support/fuzz/targets.ts";

const INPUTS = 400;
/** Many of these are 16 MiB long. */
const ROGUE_INPUTS = 60;

afterEach(() => vi.restoreAllMocks());

it.each(Object.keys(TARGETS))("%s accepts some inputs, refuses others, and comes to no harm", async (name) => {
  const { accepted, refused, fault } = await Round.play(
    TARGETS[name],
    1,
    name.startsWith("rogue") ? ROGUE_INPUTS : INPUTS,
  );
  expect(fault).toBeUndefined();
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
});

it("one seed gives the same inputs again", async () => {
  const inputsOf = async (seed) => {
    const inputs = [];
    await Round.play(TARGETS.dht, seed, 100, (input) => inputs.push(Buffer.from(input).toString("hex")));
    return inputs;
  };
  const first = await inputsOf(1);
  expect(await inputsOf(1)).toEqual(first);
  expect(await inputsOf(2)).not.toEqual(first);
});

describe("the fuzzer notices", () => {
  /** Has `method` do `wrong` first. */
  function plant({ prototype }, method, wrong) {
    const right = prototype[method];
    vi.spyOn(prototype, method).mockImplementation(function (...args) {
      wrong.apply(this, args);
      return right.apply(this, args);
    });
  }
  const faultOf = async (name) => (await Round.play(TARGETS[name], 1, INPUTS)).fault;

  it("a TypeError deep in a service, for an extreme value, that becomes a PROTOCOL_ERROR", async () => {
    plant(Store, "merge", (_, entries) => entries.some(({ serial }) => serial >= 2 ** 31) && undefined.field);
    expect((await Round.play(TARGETS.dht, 1, 20_000)).fault).toMatch(/a slip was caught.*TypeError.*latest inputs/s);
  });

  it("a refusal that is no AribaError", async () => {
    plant(FrameReader, "read", (chunk) => {
      if (chunk[0] === 0xff) throw new Error("planted");
    });
    expect(await faultOf("frames")).toMatch(/no AribaError.*planted.*\nff[0-9a-f]*$/s);
  });

  it("a rejection that nobody handles", async () => {
    const vitests = process.listeners("unhandledRejection");
    process.removeAllListeners("unhandledRejection");
    onTestFinished(() => {
      for (const listener of vitests) process.on("unhandledRejection", listener);
    });
    plant(FrameReader, "read", (chunk) => chunk[0] === 0xff && Promise.reject(new Error("planted")));
    expect(await faultOf("frames")).toMatch(/nothing caught.*planted/);
  });

  it("a huge allocation", async () => {
    const kept = [];
    plant(FrameReader, "read", (chunk) => chunk[0] === 0xff && !kept[0] && kept.push(Buffer.allocUnsafe(2 ** 28)));
    expect(await faultOf("frames")).toMatch(/bytes were allocated/);
  });

  it("harm to a bystander's link", async () => {
    let first: Link;
    plant(Link, "receiveData", function () {
      if (this.service === 111 && this.contact.name === "bystander") first ??= this;
    });
    plant(Link, "receiveControl", () => first?.abort(new AribaError("PROTOCOL_ERROR", "planted")));
    expect(await faultOf("link-control")).toMatch(/bystander/);
  });

  it("a hang", async () => {
    const fixture = fileURLToPath(new URL("support/fuzz/hang.fixture.ts", import.meta.url));
    await expect(promisify(execFile)(process.execPath, ["--import", "tsx", fixture])).rejects.toMatchObject({
      stderr: "planted, seed 7: it hangs\nThe latest input:\nc0de\n",
    });
  });
});
