import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { buffer } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { start, startHub } from "../../../../tests/support/command.ts";
import { reset } from "./tunnels.ts";

async function startTunnel(onConnection, exposeFlags = []) {
  const server = createServer({ allowHalfOpen: true }, (socket) => onConnection(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const { flags } = await startHub();
  const expose = start(`expose 80 127.0.0.1:${server.address().port} --name web`, flags, exposeFlags);
  await expose.printed(/exposing/);
  const forwardAs = async (name) => {
    const forward = start(`forward 0 web 80 --name ${name}`, flags);
    const [, port] = await forward.printed(/forwarding 127\.0\.0\.1:(\d+)/);
    return { ...forward, dial: () => connect({ port: Number(port), host: "127.0.0.1", allowHalfOpen: true }) };
  };
  return { server, expose, forwardAs };
}

describe("expose and forward", () => {
  it("carry connections side by side, with half-close, and warn that the spovnet is open", async () => {
    const { expose, forwardAs } = await startTunnel((socket) => socket.pipe(socket));
    const forward = await forwardAs("alice");
    const blocks = [0, 1, 3_000_000].map((size) => randomBytes(size));
    const echoes = await Promise.all(blocks.map((block) => buffer(forward.dial().end(block))));
    expect(echoes.map((echo, index) => echo.equals(blocks[index]))).toEqual([true, true, true]);
    expect(await forward.stop()).toMatchObject({ status: 0, stderr: "" });
    expect(await expose.stop()).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: this spovnet is open, so anyone[^\n]*\n$/),
    });
  });

  it("let in only whom --allow names, and say what a name proves", async () => {
    const { expose, forwardAs } = await startTunnel((socket) => socket.end("welcome"), "--allow alice");
    const [alice, bob] = await Promise.all(["alice", "bob"].map(forwardAs));
    expect(`${await buffer(alice.dial())}`).toBe("welcome");
    await expect(buffer(bob.dial())).rejects.toMatchObject({ code: "ECONNRESET" });
    await bob.printed(/not allowed to use the service/);
    expect((await expose.stop()).stderr).toMatch(/a name proves nothing.*refused bob/s);
  });

  it.each([
    ["the service resets", ({ served }) => served.resetAndDestroy()],
    ["expose is stopped", ({ expose }) => expose.stop()],
    ["forward is stopped", ({ forward }) => forward.stop()],
  ])("reset the client if %s in the middle", async (_, act) => {
    const { server, expose, forwardAs } = await startTunnel((socket) => socket.write("half"));
    const forward = await forwardAs("alice");
    const client = forward.dial();
    const [[served]] = await Promise.all([once(server, "connection"), once(client, "data")]);
    const outcome = once(client, "end");
    void act({ served, expose, forward });
    await expect(outcome).rejects.toMatchObject({ code: "ECONNRESET" });
  });

  it("reset the client if the service resets right behind its last data", async () => {
    const { forwardAs } = await startTunnel((socket) =>
      socket.once("data", () => socket.write("half", () => socket.resetAndDestroy())),
    );
    const forward = await forwardAs("alice");
    for (let round = 0; round < 5; round++) {
      const client = forward.dial();
      client.write("go");
      await buffer(client).catch(() => {});
      await forward.printed(new RegExp(`(failed: .*(ECONNRESET|EPIPE)[^]*){${round + 1}}`));
    }
    expect((await forward.stop()).stderr.match(/a connection to web failed/g)).toHaveLength(5);
  });

  it("say so if the service is not running", async () => {
    const { server, forwardAs } = await startTunnel(() => {});
    server.close();
    const forward = await forwardAs("alice");
    await expect(buffer(forward.dial())).rejects.toMatchObject({ code: "ECONNRESET" });
    await forward.printed(/a connection to web failed: .*ECONNREFUSED/);
  });
});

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
