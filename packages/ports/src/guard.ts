import type { Guard } from "@ariba/node";

export type { Guard };

export function guardOf(cancel: () => void): Guard {
  return { cancel, [Symbol.dispose]: cancel };
}
