import { expect, it } from "vitest";
import { listenError } from "./socket-errors.ts";

it("does not advise a port from 1024 up on Windows, which has no such rule", () => {
  const failure = Object.assign(new Error("EACCES"), { code: "EACCES" });
  expect(listenError([{ category: "TCPIP", addr: "::", port: 50_000 }], failure, "win32").message).toContain(
    "Windows has reserved the port",
  );
});
