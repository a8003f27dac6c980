import { expect, it, onTestFinished, vi } from "vitest";
import { listenError } from "./socket-errors.ts";

it("does not advise a port from 1024 up on Windows, which has no such rule", () => {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => platform.mockRestore());
  const failure = Object.assign(new Error("EACCES"), { code: "EACCES" });
  expect(listenError("tcp://[::]:50000", failure).message).toContain("Windows has reserved the port");
});
