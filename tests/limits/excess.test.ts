import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/scratch.ts";
import { startChild } from "./child.ts";

const TOO_LARGE = { MESSAGE_TOO_LARGE: 1 };
const INVALID = { INVALID_ARGUMENT: 1 };
const BAD_CONFIG = { INVALID_CONFIG: 1 };
const some = expect.any(Number);

const OUTCOMES = {
  links: {
    // The link of the ports has taken one place.
    "20,000 links": { ok: 999, LINK_REFUSED: 19_001 },
    "a message of 1 GiB": TOO_LARGE,
    "a message of 1 GiB on an auto-link": TOO_LARGE,
    "a message of 1 GiB on an unreliable link": TOO_LARGE,
    "10 GiB on one link": { ok: 63, BUFFER_FULL: 10_177 },
  },
  broadcasts: {
    "a broadcast of 1 GiB to the neighbours": TOO_LARGE,
    "a broadcast of 1 GiB to the spovnet": TOO_LARGE,
    "10 GiB of broadcasts": { ok: 63, BUFFER_FULL: 10_177 },
  },
  "the DHT": {
    "a key of 1 GiB": INVALID,
    "a value of 1 GiB": INVALID,
    "600 values under a key": { ok: 256, STORE_FULL: 344 },
    "1 GiB of puts at once": { ok: some, STORE_FULL: some, BUFFER_FULL: 15_360 },
    "10,000 meetings": { ok: 1024, BUFFER_FULL: 8976 },
  },
  ports: {
    "a port message of 1 GiB": TOO_LARGE,
    "a port message that holds 1 MiB 10,000 times": TOO_LARGE,
    "a port message that holds a long text 10,000 times": TOO_LARGE,
    "a port message that holds a long key 10,000 times": TOO_LARGE,
    "a port message nested 100,000 deep": INVALID,
    "a port message that doubles 90 times": INVALID,
    "a port message with a list of a billion": INVALID,
    "a port message of 50,000 values": INVALID,
    "1 GiB to a remote port": { ok: 1024, end: "transport_error" },
    "1 GiB to a local port": { ok: 1024, end: "transport_error" },
    "1,500,000 empty messages to a local port": { ok: 1_500_000, end: "transport_error" },
  },
  configs: {
    "a config file of 10 GiB": BAD_CONFIG,
    "JSON nested 1,000,000 deep": BAD_CONFIG,
    "XML nested 140,000 deep": BAD_CONFIG,
    "XML with entities that multiply": BAD_CONFIG,
    "a .cnf key of 500,000 parts": BAD_CONFIG,
    "a config with 400,000 endpoints": BAD_CONFIG,
    "a config with 70,000 unknown keys": BAD_CONFIG,
    "a config with 70,000 profiles": BAD_CONFIG,
  },
};

describe("with 300 MB of heap, 600 MB in all and 30 s of processor time", () => {
  it.each(Object.entries(OUTCOMES))(
    "what is far past the limits of %s is refused, and the node goes on",
    async (_, all) => {
      const child = await startChild("excess", { flags: ["--max-old-space-size=300"], cpuSeconds: 30 });
      expect(await child.ask("works")).toEqual(["hello"]);
      for (const [excess, outcomes] of Object.entries(all)) {
        expect(await child.ask(excess, scratchFolder()), excess).toEqual(outcomes);
      }
      expect(await child.ask("works")).toEqual(["hello"]);
    },
  );
});
