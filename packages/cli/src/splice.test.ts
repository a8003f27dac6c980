import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { reset } from "./splice.ts";

it("closes a socket that is reset just as it sends its end", async () => {
  const server = createServer({ allowHalfOpen: true }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const socket = connect(server.address().port, "127.0.0.1");
  const [[accepted]] = await Promise.all([once(server, "connection"), once(socket, "connect")]);
  accepted.on("error", () => {});
  onTestFinished(() => {
    accepted.destroy();
    server.close();
  });
  socket.end();
  await new Promise(process.nextTick);
  reset(socket);
  expect(await once(socket, "close")).toEqual([false]);
});
