import { describe, inject, it } from "vitest";
import { load } from "./build.ts";
import { runChain, runChecks } from "./checks.ts";
import { OVERLAYS, SIDES } from "./spovnet.ts";

describe.concurrent.each(inject("pairings"))("nodes of $version and of today work together", (pairing) => {
  const versions = { released: load(pairing.released), today: load(pairing.today) };
  const layouts = OVERLAYS.flatMap((overlay) =>
    SIDES.flatMap((hub) => ["a secret", "certificates"].map((access) => [overlay, hub, access])),
  );

  it.each(layouts)("on %s, with %s as the hub and relay, and %s", (overlay, hub, access) =>
    runChecks(versions, { overlay, hub, access, credentials: pairing.credentials }),
  );

  it.each(OVERLAYS)("on %s, through a chain of relays", (overlay) => runChain(versions, overlay));
});
