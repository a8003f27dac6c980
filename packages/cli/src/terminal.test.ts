import { expect, it, vi } from "vitest";
import { Terminal } from "./terminal.ts";

it.each([
  ["trace", "debug info warn error"],
  [" Info", "info warn error"],
  ["", "warn error"],
  ["loud", "warn error"],
  ["fatal", ""],
  ["silent", ""],
])("with ARIBA_LOG=%j a command logs %j", (wanted, shown) => {
  vi.stubEnv("ARIBA_LOG", wanted);
  const lines = [];
  const { logger } = new Terminal({ stderr: (line) => lines.push(line) }, false);
  for (const level of ["debug", "info", "warn", "error"]) logger[level]({}, level);
  expect(lines.map((line) => line.split(": ")[1].trim()).join(" ")).toBe(shown);
});
