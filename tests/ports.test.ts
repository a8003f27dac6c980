import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it } from "vitest";
import { bundle } from "./support/bundle.ts";
import { startWithConfig } from "./support/sample.ts";
import { realMember } from "./support/spovnet.ts";

it("ports work between two private nodes in processes of their own, and tell of a SIGKILL", async () => {
  const config = { spovnet_name: "sample", failure_timeout_ms: 4000 };
  const relay = realMember("relay", config);
  await relay.connect();
  const main = await bundle(new URL("processes/ports-node.ts", import.meta.url));
  const start = (role) =>
    startWithConfig(main, [role], {
      ...config,
      node_name: role,
      listen_on: [],
      bootstrap: { direct: relay.node.getEndpoints() },
    });
  const host = start("host");
  await host.line(/^joined$/);
  const caller = start("caller");
  await caller.line(/"die"/);
  expect(await host.kill()).toBe("SIGKILL");
  expect(await caller.ended).toBe(0);
  expect(caller.lines).toEqual(["joined", "[[42],[1,1]]", '["die","out of cheese"]', '["transport_error"]']);
});

it("the compiler checks a declared protocol, and leaves untyped use alone", () => {
  const path = (name) => fileURLToPath(new URL(name, import.meta.url));
  const { config } = ts.readConfigFile(path("../tsconfig.base.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, path(".."));
  const file = path("support/port-types.ts");
  const program = ts.createProgram([file], options);
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
  expect(errors.map((error) => ts.formatDiagnostic(error, ts.createCompilerHost(options)))).toEqual([]);
});
