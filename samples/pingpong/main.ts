// Runs one pingpong node until Enter is pressed.
import { AribaError, type ConfigInput, loadConfig, StartupWrapper } from "ariba";
import { PingPong } from "./pingpong.ts";
import { printError } from "./print.ts";

const DEFAULTS: ConfigInput = { spovnet_name: "pingpong" };

/**
 * Only a file that cannot be read at all gives way to the defaults. One with a mistake in it is an error: its author
 * chose where to listen and who gets in, and the defaults listen everywhere and let anyone in.
 */
async function readConfig(path: string | undefined): Promise<ConfigInput> {
  if (path === undefined) return useDefaults("No config file was given.");
  try {
    return (await loadConfig(path)).ariba;
  } catch (error) {
    if (!(error instanceof AribaError)) throw error;
    const isUnreadable = error.cause instanceof Error && "syscall" in error.cause;
    if (isUnreadable) return useDefaults(error.message);
    printError(`${error.code}: ${error.message}`);
    process.exit(1);
  }
}

function useDefaults(why: string): ConfigInput {
  printError(`warning: ${why} Using spovnet ${DEFAULTS.spovnet_name} with default settings.`);
  return DEFAULTS;
}

const [path, ...extra] = process.argv.slice(2);
if (extra.length > 0 || path?.startsWith("-")) {
  printError("Usage: pnpm pingpong [CONFIG_FILE], for instance configs/node1.json");
  process.exit(2);
}
await StartupWrapper.run(new PingPong(await readConfig(path)));
