import { readdirSync, readFileSync } from "node:fs";
import { defineConfig, type Rolldown } from "tsdown";

const BUNDLED = [
  // Loaded from their own files, these would add to the start-up time of every node.
  ...["asn1js", "@peculiar/utils"],
  // Its `main` is UMD, whose `require` an application's bundler cannot follow.
  "jsonc-parser",
];

const licences: Rolldown.Plugin = {
  name: "licences",
  generateBundle() {
    const ids = [...this.getModuleIds()].map((id) => id.replaceAll("\\", "/"));
    for (const name of BUNDLED) {
      const folder = ids.map((id) => new RegExp(`^.*/node_modules/${name}/`).exec(id)?.[0]).find(Boolean);
      if (!folder) continue;
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      if (!file) this.error(`${name} has no licence file, so it cannot be bundled.`);
      const fileName = `licences/${name.replace("/", "-")}.txt`;
      this.emitFile({ type: "asset", fileName, source: readFileSync(folder + file) });
    }
  },
};

/** An addon loads only from its own folder. Bundlers leave an import alone if its name is computed. */
const addonOutsideBundles: Rolldown.Plugin = {
  name: "addon-outside-bundles",
  generateBundle(_, bundle) {
    const computed = 'import(/* webpackIgnore: true */ /* @vite-ignore */ ["udx", "native"].join("-"))';
    for (const file of Object.values(bundle)) {
      if (file.type === "chunk") file.code = file.code.replaceAll('import("udx-native")', computed);
    }
  },
};

const declarations: Rolldown.Plugin = {
  name: "declarations",
  generateBundle(_, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type !== "chunk" || !file.fileName.endsWith(".d.ts")) continue;
      // Streams are typed by @types/node where a user has it. Where not, they are untyped, and all else still compiles.
      file.code = file.code.replace(/^import .* from "node:stream";$/m, "// @ts-ignore\n$&");
      if (!file.isEntry || file.exports.length === 0) continue;
      // Node can `require` this package, but TypeScript with `module: node16` believes that only of CommonJS.
      const name = file.fileName.replace(/\.d\.ts$/, "");
      const source = `// @ts-ignore\nexport * from "./${name}.js";\n`;
      this.emitFile({ type: "asset", fileName: `${name}.d.cts`, source });
    }
  },
};

// The `@ariba/*` imports resolve through the tsconfig's `paths`, since npm builds a git install with no workspace.
export default defineConfig({
  // What several entry points use goes into a shared chunk, so there is one `Node` and one `AribaError`.
  entry: {
    ariba: "packages/node/src/ariba.ts",
    cli: "packages/cli/src/main.ts",
    ports: "packages/ports/src/index.ts",
    testing: "packages/testing/src/testing.ts",
  },
  platform: "node",
  fixedExtension: false,
  dts: true,
  // `Node` is an AsyncDisposable, which a user's `lib` setting may not know yet.
  banner: { dts: '/// <reference lib="esnext.disposable" />' },
  deps: {
    // Any other library that `dependencies` lacks fails the build instead of being copied into it.
    onlyBundle: BUNDLED,
    // Only the generated protobuf declarations name it, and none of those is public.
    neverBundle: ["long"],
  },
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  // An unused `node:` import in the declarations would make users install @types/node.
  treeshake: { moduleSideEffects: (id) => !id.startsWith("node:") && !id.endsWith(".d.ts") },
  plugins: [licences, addonOutsideBundles, declarations],
  // Less to parse at each start. The declarations keep theirs.
  outputOptions: { comments: { jsdoc: false } },
  checks: { pluginTimings: false },
});
