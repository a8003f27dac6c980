import type { TestContext } from "vitest";
import { findObstacle } from "./sandbox.ts";

const obstacle = findObstacle();

/** Skips the test on a machine that cannot build a lab, except in CI, where it fails. */
export function needLab({ skip }: Pick<TestContext, "skip">): void {
  if (obstacle === undefined) return;
  const need = `needs user namespaces, util-linux, iproute2, nftables, vde-switch and vde-wirefilter (${obstacle})`;
  if (process.env.CI === "true") throw new Error(`This test ${need}, and CI may not skip it.`);
  skip(need);
}
