import { onTestFinished, vi } from "vitest";

/** Until the test is over, it is a day on which the certificates in compat/stored are valid. */
export function useFixtureDay() {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2027-01-01") });
  onTestFinished(() => vi.useRealTimers());
}
