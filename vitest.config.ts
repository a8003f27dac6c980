import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";
import type { ProjectConfig } from "vitest/node";

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** It needs the npm registry, so only `pnpm test:install` runs it. */
const INSTALL_TEST = "tests/install.test.ts";
/** They build earlier releases from git and the npm registry, so only `pnpm test:released` runs them. */
const RELEASED_TESTS = "tests/compat/released/*.test.ts";
/** They build whole networks of namespaces, so only `pnpm test:network` runs them. */
const NETWORK_TESTS = "**/*.network.test.ts";
/** Each sweeps many seeds, large spovnets or many real processes, so only `pnpm test:scenarios` runs them. */
const SCENARIOS = [
  "packages/node/src/scenarios/{chaos,clones,connections}.test.ts",
  "packages/overlay/src/{overlays,onehop/onehop,onehop/rivals,structured/structured,relay/reach,relay/recovery}.test.ts",
  "packages/ports/src/promise.test.ts",
  "packages/services/src/{broadcast/every-overlay,dht/replication}.test.ts",
  "packages/testing/src/compliance/overlay.test.ts",
  "scripts/demo.test.ts",
  "tests/{chaos,fuzz,guide,processes,limits/crowd,limits/excess,limits/leaks}.test.ts",
];
const TESTS = ["{packages,samples,scripts,tests}/**/*.test.ts"];
const NOT_TESTS = [...configDefaults.exclude, NETWORK_TESTS, INSTALL_TEST, RELEASED_TESTS];
/** These replace modules, so each needs a process of its own. */
const MOCKING = ["packages/transport/src/system/security/keys.test.ts"];

const PROJECTS: ProjectConfig[] = [
  // Loading the source again for each file would take a third of the time.
  { name: "shared", include: TESTS, exclude: [...NOT_TESTS, ...SCENARIOS, ...MOCKING], isolate: false },
  { name: "isolated", include: MOCKING },
];
const PROJECTS_BY_MODE: Record<string, ProjectConfig[]> = {
  scenarios: [{ include: SCENARIOS, isolate: false }],
  install: [{ include: [INSTALL_TEST] }],
  released: [
    {
      include: [RELEASED_TESTS],
      globalSetup: "tests/compat/released/setup.ts",
      // A worker for each file, since they wait much of the time.
      maxWorkers: 4,
      maxConcurrency: 4,
      testTimeout: 600_000,
    },
  ],
};

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^ariba$/, replacement: fromRoot("packages/node/src/ariba.ts") },
      { find: /^ariba\/ports$/, replacement: fromRoot("packages/ports/src/index.ts") },
      { find: /^ariba\/testing$/, replacement: fromRoot("packages/testing/src/testing.ts") },
      { find: /^@ariba\/(\w+)(\/system)?$/, replacement: fromRoot("packages/$1/src$2/index.ts") },
    ],
  },
  test: {
    projects: (PROJECTS_BY_MODE[mode] ?? PROJECTS).map((test) => ({ extends: true, test })),
    restoreMocks: true,
    unstubEnvs: true,
    // Tests on real sockets spend much of their time waiting, so one more worker keeps the cores busy.
    maxWorkers: availableParallelism() + 1,
    // Only a guard against hangs: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
