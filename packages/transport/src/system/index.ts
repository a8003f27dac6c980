export { isOutOfDescriptors, needSpareDescriptors } from "./descriptors.ts";
export { systemNetwork } from "./network.ts";
export { authorityCertificate, type Certified, memberCertificate, type Validity } from "./security/certificate.ts";
export { commonNameOf, findUnfitness, isStrongKey, lifetimeUnder, X509Credentials } from "./security/credentials.ts";
export { generatePrivateKey, syncFolders } from "./security/keys.ts";
export type { PacketSocket } from "./udp/packet-socket.ts";
export { UdpUnderlay } from "./udp/udp.ts";
