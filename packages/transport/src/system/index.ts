export { isOutOfDescriptors, needSpareDescriptors } from "./descriptors.ts";
export { systemNetwork } from "./network.ts";
export type { PacketSocket } from "./udp/packet-socket.ts";
export { UdpUnderlay } from "./udp/udp.ts";
