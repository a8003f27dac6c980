import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** It needs the npm registry, so only `pnpm test:install` runs it. */
const INSTALL_TEST = "tests/install.test.ts";
/** They build whole networks of namespaces, so only `pnpm test:network` runs them. */
const NETWORK_TESTS = "**/*.network.test.ts";

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^ariba$/, replacement: fromRoot("packages/node/src/ariba.ts") },
      { find: /^ariba\/ports$/, replacement: fromRoot("packages/ports/src/index.ts") },
      { find: /^ariba\/testing$/, replacement: fromRoot("packages/testing/src/testing.ts") },
      { find: /^@ariba\/(\w+)$/, replacement: fromRoot("packages/$1/src/index.ts") },
    ],
  },
  test: {
    include: mode === "install" ? [INSTALL_TEST] : ["{packages,samples,scripts,tests}/**/*.test.ts"],
    exclude: [...configDefaults.exclude, NETWORK_TESTS, ...(mode === "install" ? [] : [INSTALL_TEST])],
    maxWorkers: availableParallelism(),
    // Only a guard against hangs: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
