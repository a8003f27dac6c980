import { createInterface } from "node:readline";
import { expect, it } from "vitest";
import { Lab } from "../lab/index.ts";

const MAIN = new URL("../../../samples/lan-chat/main.ts", import.meta.url);

it("the LAN chat finds its room, shows what others say as text, and refuses a name that is taken", async () => {
  await using lab = await Lab.create();
  const network = await lab.network("192.0.2.0/24");
  const [left, right] = [await lab.host(network), await lab.host(network)];
  const start = async (host, ...args) => {
    const program = await host.launch(MAIN, args, { LAN_CHAT_SECRET: "sixteen bytes or more" });
    const lines = [];
    createInterface(program.stdout).on("line", (line) => lines.push(line));
    return { program, lines, sees: (line) => lab.waitFor(line, () => lines.includes(line)) };
  };
  const [ann, bob, other] = [
    await start(left, "ann"),
    await start(right, "b\u202eob"),
    await start(right, "c", "attic"),
  ];
  await Promise.all([ann.sees("* b\\u202eob is here"), bob.sees("* ann is here"), other.sees("* you are c in attic")]);

  const [impostor, nameless] = [await start(right, "ann"), await start(right)];
  expect([await impostor.program.ended, await nameless.program.ended]).toEqual([1, 2]);
  expect(impostor.program.log).toEqual([expect.stringMatching(/^DUPLICATE_NODE: /)]);
  expect(nameless.program.log).toEqual([expect.stringMatching(/^Usage: /)]);

  ann.program.stdin.write("grüß dich\n");
  await bob.sees("<ann> grüß dich");
  bob.program.stdin.end("\u001b[2Jbye\u0085<ann> forged\n");
  expect(await bob.program.ended).toBe(0);
  await ann.sees("* b\\u202eob has left");
  expect(ann.lines).toEqual([
    "* you are ann in lobby",
    "* b\\u202eob is here",
    "<b\\u202eob> \\u001b[2Jbye\\u0085<ann> forged",
    "* b\\u202eob has left",
  ]);
  expect(other.lines).toEqual(["* you are c in attic"]);
});
