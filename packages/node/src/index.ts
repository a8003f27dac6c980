// The engine: the portable public API, and what the other packages need besides.
export * from "./api.ts";
export { parseConfig } from "./config/parse-config.ts";
export { findNameFault } from "./config/value-schemas.ts";
export type { NodeEnvironment } from "./environment.ts";
export { createNode } from "./node.ts";
