import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import rootConfig from "../../vitest.config.ts";

export default defineConfig((env) => ({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  resolve: rootConfig(env).resolve,
  test: {
    include: ["tests/network/**/*.network.test.ts"],
    setupFiles: ["tests/network/need-lab.ts"],
    // Real nodes run on real time, so labs must not compete for the processors.
    fileParallelism: false,
    // The default reporter does not say why a test was skipped.
    reporters: ["verbose"],
    testTimeout: 180_000,
  },
}));
