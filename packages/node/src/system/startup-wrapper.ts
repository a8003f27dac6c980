import { deferred, MAX_DELAY_MS, messageOf, printable } from "@ariba/core";

/** An application as {@link StartupWrapper} runs it. Either method may be `async`. */
export interface StartupService {
  startup(): unknown;
  /** Also runs after a `startup` that threw, so it must cope with a half-started service. */
  shutdown(): unknown;
}

/** Windows has no SIGTERM, and SIGBREAK in its place. */
export const STOP_SIGNALS = ["SIGINT", process.platform === "win32" ? "SIGBREAK" : "SIGTERM"] as const;

/**
 * Runs an application as the main job of its process.
 *
 * @example
 * await StartupWrapper.run({ startup: () => node.connect(config), shutdown: () => node.leave() });
 */
export const StartupWrapper = {
  /**
   * Calls `startup`, waits for Enter, SIGINT or SIGTERM, and calls `shutdown`. One that comes during `startup` takes
   * effect after it. The end of input is not Enter, and a second signal ends the process at once.
   *
   * Rejects with what `startup` threw, or else with what `shutdown` threw.
   */
  async run(service: StartupService): Promise<void> {
    const stop = deferred();
    const releases = [onFirstSignal(STOP_SIGNALS, stop.resolve), onEnter(stop.resolve), keepAlive()];
    try {
      await start(service);
      await stop.promise;
      await service.shutdown();
    } finally {
      for (const release of releases) release();
    }
  },
};

async function start(service: StartupService): Promise<void> {
  try {
    await service.startup();
  } catch (startupError) {
    try {
      await service.shutdown();
    } catch (shutdownError) {
      process.emitWarning(`After startup failed, shutdown failed too: ${printable(messageOf(shutdownError))}`);
    }
    throw startupError;
  }
}

/** Stops listening at the first signal, which gives the next one its default effect. */
export function onFirstSignal(signals: readonly NodeJS.Signals[], callback: () => void): () => void {
  const release = (): void => {
    for (const signal of signals) process.off(signal, onSignal);
  };
  const onSignal = (): void => {
    release();
    callback();
  };
  for (const signal of signals) process.on(signal, onSignal);
  return release;
}

function onEnter(callback: () => void): () => void {
  const { stdin } = process;
  const onData = (chunk: Buffer | string): void => {
    // A terminal in raw mode sends Enter as a carriage return.
    if (chunk.includes("\n") || chunk.includes("\r")) callback();
  };
  // Input that cannot be read, as under nohup, is like input that has ended.
  const onError = (): void => {};
  stdin.on("data", onData).on("error", onError).resume();
  return () => {
    stdin.off("data", onData).off("error", onError);
    if (stdin.listenerCount("data") === 0) stdin.pause();
  };
}

/** Signal listeners do not keep a process alive, and neither does input that has ended. */
function keepAlive(): () => void {
  const interval = setInterval(() => {}, MAX_DELAY_MS);
  return () => clearInterval(interval);
}
