import type { Discovery, DnsCodec, DnsPacket } from "@ariba/transport";
import { needSpareDescriptors, queryDns, readRegularFile, resolveAddresses } from "@ariba/transport/system";
import type DnsPackets from "dns-packet";
import { replaceFile } from "./cache-file.ts";
import { lanAddresses, openLan } from "./lan-socket.ts";

/** This host's interfaces, name servers and files, for the built-in bootstrap modules. */
export const systemDiscovery: Discovery = {
  addresses: lanAddresses,
  openLan,
  async loadDnsCodec() {
    needSpareDescriptors();
    return dnsCodecOf((await import("dns-packet")).default);
  },
  async resolveSrv(name, signal) {
    const records = await queryDns(signal, "application", (resolver) => resolver.resolveSrv(name));
    if (records.length === 0) throw new Error("no such SRV record");
    return records;
  },
  resolveAddresses,
  readFile: readRegularFile,
  replaceFile,
};

export function dnsCodecOf({ encode, decode }: typeof DnsPackets): DnsCodec {
  return { encode: encode as DnsCodec["encode"], decode: (bytes) => decode(Buffer.from(bytes)) as DnsPacket };
}
