// The entry point `ariba/testing`. Whatever is exported here has to keep working in every later release.

export { bootstrapModuleCompliance } from "./compliance/bootstrap.ts";
export type { BootstrapModuleSetup } from "./compliance/bootstrap-trial.ts";
export { type OverlayComplianceOptions, overlayCompliance } from "./compliance/overlay.ts";
export type { ComplianceCheck } from "./compliance/suite.ts";
export { underlayCompliance } from "./compliance/underlay.ts";
export type { UnderlayComplianceOptions } from "./compliance/underlay-trial.ts";
export type { SrvTarget } from "./discovery.ts";
export type { SimulatedHost } from "./host.ts";
export type { NatKind, SimulatedNat } from "./nat.ts";
export type { HostOptions, Hosts } from "./network.ts";
export type { SimulatedMember } from "./simulation/member.ts";
export type { JoinOptions, MemberConfig, SimulationOptions } from "./simulation/options.ts";
export { simulate } from "./simulation/simulate.ts";
export type { Simulation } from "./simulation/simulation.ts";
export { SimulationError } from "./virtual-time.ts";
export type { Cut } from "./wires.ts";
