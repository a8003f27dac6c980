// The entry point `ariba/testing`. Whatever is exported here has to keep working in every later release.

export type { ComplianceCheck } from "./compliance/check.ts";
export { SimulationError } from "./virtual-time.ts";
