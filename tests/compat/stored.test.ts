import { cpSync, readFileSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { loadConfig } from "ariba";
import { describe, expect, it } from "vitest";
import { ariba } from "../support/command.ts";
import { useFixtureDay } from "../support/fixture-day.ts";
import { credential, storedFile } from "../support/fixtures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { realMember } from "../support/spovnet.ts";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const MEANING = readJson(storedFile("meaning.json"));
const CONFIGS = [...MEANING.configs, ...readJson(storedFile("meaning-added.json")).configs];

/** So that no fault can change the originals. */
function copyOfCredentials() {
  const folder = scratchFolder();
  cpSync(credential(""), folder, { recursive: true });
  const certificatesOf = (name) => ({
    authority: join(folder, "authority.pem"),
    cert: join(folder, `${name}.pem`),
    key: join(folder, `${name}.key`),
  });
  return { folder, certificatesOf };
}

/** Gives the name under which a node with the config `first` knows one with `second`. */
async function meet(first, second) {
  const host = realMember("host", { node_name: undefined, ...first });
  await host.connect();
  const guest = realMember("guest", { bootstrap: { direct: host.node.getEndpoints() }, ...second });
  await guest.connect();
  await expect.poll(() => host.node.getNeighborNodes(), { interval: 5, timeout: 60_000 }).toHaveLength(1);
  return host.node.getNodeName(guest.node.getNodeId());
}

describe("stored by the first release", () => {
  it("a key_file gives the same id, and stays as it is", async () => {
    const key_file = join(copyOfCredentials().folder, "node.key");
    const { node, connect } = realMember("unnamed", { node_name: undefined, key_file });
    await connect();
    expect(node.getNodeId()).toBe(MEANING.nodeId);
    expect(readFileSync(key_file)).toEqual(readFileSync(credential("node.key")));
  });

  it("a secret_file holds the same secret", async () => {
    const secret_file = join(copyOfCredentials().folder, "orchard.secret");
    expect(await meet({ secret: MEANING.secret }, { secret_file })).toBe("guest");
  });

  it.each(MEANING.members)(
    "the certificate of %s is taken by a node that the authority issues for now",
    async (name) => {
      useFixtureDay();
      const { folder, certificatesOf } = copyOfCredentials();
      expect(await ariba("cert issue newcomer --dir", [folder])).toMatchObject({ status: 0 });
      const stored = { node_name: undefined, certificates: certificatesOf(name) };
      expect(await meet({ certificates: certificatesOf("newcomer") }, stored)).toBe(name);
    },
  );

  it.each(CONFIGS)("$file means the same, with the profile $profile", async ({ file, profile, content }) => {
    const loaded = await loadConfig(storedFile(`configs/${file}`), { profile });
    const shorten = (_, value) =>
      typeof value === "string" && isAbsolute(value) ? `./${relative(storedFile("configs"), value)}` : value;
    // Keys of later releases may be there too.
    expect(JSON.parse(JSON.stringify(loaded, shorten))).toMatchObject(content);
  });

  it("the config files set every key that there is", () => {
    const keysOf = ({ properties = {} }) =>
      Object.entries(properties).flatMap(([key, schema]) => [key, ...keysOf(schema)]);
    const keys = keysOf(readJson(new URL("../../docs/config.schema.json", import.meta.url)).properties.ariba);
    const text = CONFIGS.map(({ file }) => readFileSync(storedFile(`configs/${file}`), "utf8")).join();
    expect(keys).toContain("max_links");
    expect(keys.filter((key) => !text.includes(`"${key}":`))).toEqual([]);
  });
});
