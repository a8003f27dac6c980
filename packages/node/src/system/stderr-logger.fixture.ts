// Logs 5 MB at once, and prints how much of that waits for the reader of stderr.
import { stderrLogger } from "./stderr-logger.ts";

const logger = stderrLogger();
for (let line = 0; line < 5000; line++) logger.warn({}, "x".repeat(1000));
process.stdout.write(`${process.stderr.writableLength}`);
