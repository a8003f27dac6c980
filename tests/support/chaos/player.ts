// One process of `pnpm chaos`. It plays each seed that its parent sends, and answers with what went wrong.
import { playHistory } from "./history.ts";

process.on("message", async (seed) => process.send(await playHistory(seed)));
