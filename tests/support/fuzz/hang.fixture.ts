import { Watchdog } from "./watchdog.ts";

const watchdog = new Watchdog({ cpuMs: 200 });
watchdog.enter("planted, seed 7");
watchdog.onInput(Buffer.from("c0de", "hex"));
for (;;);
