import { needSpareDescriptors } from "../system/descriptors.ts";
import type { Discovery } from "./discovery.ts";
import { readFile, replaceFile } from "./files.ts";
import { lanAddresses, openLan } from "./lan-socket.ts";
import { resolveAddresses, resolveSrv } from "./resolver.ts";

/** This host's interfaces, name servers and files. */
export const systemDiscovery: Discovery = {
  addresses: lanAddresses,
  openLan,
  async loadMdns() {
    needSpareDescriptors();
    return (await import("multicast-dns")).default;
  },
  resolveSrv,
  resolveAddresses,
  readFile,
  replaceFile,
};
