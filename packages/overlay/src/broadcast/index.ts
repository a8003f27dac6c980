export type { BroadcastReceiver } from "./assembler.ts";
export { BROADCAST_SERVICE } from "./protocol.ts";
export { Spreading } from "./spreading.ts";
