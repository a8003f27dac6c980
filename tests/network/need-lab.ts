import { beforeEach } from "vitest";
import { findObstacle } from "./lab/sandbox.ts";

const obstacle = findObstacle();

beforeEach(({ skip }) => {
  if (obstacle === undefined) return;
  const need = `needs user namespaces, util-linux, iproute2 and nftables (${obstacle})`;
  if (process.env.CI === "true") throw new Error(`This test ${need}, and CI may not skip it.`);
  skip(need);
});
