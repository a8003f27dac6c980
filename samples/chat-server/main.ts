// A chat server, and clients that find it through a group and carry on when it is restarted.
import { userInfo } from "node:os";
import { createInterface } from "node:readline";
import { runRole } from "../roles.ts";
import { ChatClient } from "./client.ts";
import { serve } from "./server.ts";

await runRole("chat-server", {
  server: serve,
  client: (ports, show, stop) => {
    const client = new ChatClient(ports, process.env.CHAT_NICK ?? userInfo().username, show);
    createInterface(process.stdin)
      .on("line", (line) => client.say(line))
      .on("close", stop);
  },
});
