// A chat among all who run it on one LAN. Each line of input goes to everybody, until the input ends.
import { createInterface } from "node:readline";
import { AribaError } from "ariba";
import { safe } from "../terminal.ts";
import { joinChat } from "./chat.ts";

function fail(error: unknown): never {
  if (!(error instanceof AribaError)) throw error;
  console.error(safe(`${error.code}: ${error.message}`));
  process.exit(1);
}

const [name, room = "lobby", ...extra] = process.argv.slice(2);
if (name === undefined || name.startsWith("-") || extra.length > 0) {
  console.error("Usage: pnpm lan-chat NAME [ROOM]. With LAN_CHAT_SECRET set, only those who set the same get in");
  process.exit(2);
}

const show = (line: string): void => console.log(safe(line));
const chat = await joinChat({ name, room, secret: process.env.LAN_CHAT_SECRET, show, onEvicted: fail }).catch(fail);
const lines = createInterface(process.stdin);
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => lines.close());
for await (const line of lines) {
  try {
    if (line.trim() !== "") chat.say(line);
  } catch (error) {
    if (!(error instanceof AribaError)) throw error;
    show(`* not sent: ${error.message}`);
  }
}
await chat.leave();
