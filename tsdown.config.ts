import { readFileSync } from "node:fs";
import { defineConfig } from "tsdown";

/** Loaded from their own files, these would take a third of a node's start-up time. */
const BUNDLED = ["zod", "asn1js", "@peculiar/utils"];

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
  // An unused `node:` import in the declarations would make users install @types/node.
  treeshake: { moduleSideEffects: (id) => !id.startsWith("node:") && !id.endsWith(".d.ts") },
  // Streams are typed by @types/node where a user has it. Where not, they are untyped, and all else still compiles.
  plugins: [
    {
      name: "licences",
      generateBundle() {
        const ids = [...this.getModuleIds()].map((id) => id.replaceAll("\\", "/"));
        for (const name of BUNDLED) {
          const folder = ids.map((id) => new RegExp(`^.*/node_modules/${name}/`).exec(id)?.[0]).find(Boolean);
          if (folder)
            this.emitFile({
              type: "asset",
              fileName: `licences/${name.replace("/", "-")}.txt`,
              source: readFileSync(`${folder}LICENSE`),
            });
        }
      },
    },
    {
      name: "optional-node-types",
      generateBundle(_, bundle) {
        for (const file of Object.values(bundle)) {
          if (file.type !== "chunk" || !file.fileName.endsWith(".d.ts")) continue;
          file.code = file.code.replace(/^import .* from "node:stream";$/m, "// @ts-ignore\n$&");
        }
      },
    },
  ],
  // Less to parse at each start. The declarations keep theirs.
  outputOptions: { comments: { jsdoc: false } },
  checks: { pluginTimings: false },
});
