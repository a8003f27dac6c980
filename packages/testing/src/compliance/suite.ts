// What the three compliance suites share.
import type { Logger } from "@ariba/core";

/**
 * One test of a compliance suite. `run` rejects if the plug-in fails it, so it suits any test runner.
 *
 * @example
 * for (const { name, run } of suite) test(name, run);
 */
export interface ComplianceCheck {
  readonly name: string;
  run(): Promise<void>;
}

const ignore = (): void => {};

export const SILENT: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore, child: () => SILENT };
