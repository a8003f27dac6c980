import type { Target } from "./round.ts";
import { broadcast } from "./targets/broadcast.ts";
import { certifiedRecords } from "./targets/certificates.ts";
import { configCnf, configJson, configObjects, configXml } from "./targets/configs.ts";
import { linkControl, linkData, pathControl, unreliable } from "./targets/connection.ts";
import { dialPackets, sealedDatagrams } from "./targets/datagrams.ts";
import { dht } from "./targets/dht.ts";
import { endpoints } from "./targets/endpoints.ts";
import { frames } from "./targets/frames.ts";
import { handshake } from "./targets/handshake.ts";
import { beacons, mdns } from "./targets/lan.ts";
import { memberCache } from "./targets/member-cache.ts";
import { chord, kademlia, onehop } from "./targets/overlays.ts";
import { portRecords, ports } from "./targets/ports.ts";
import { relay } from "./targets/relay.ts";
import { rogueChord, rogueKademlia, rogueOneHop } from "./targets/rogue.ts";

export const TARGETS: Readonly<Record<string, Target>> = {
  frames,
  handshake,
  "certified-records": certifiedRecords,
  "path-control": pathControl,
  "link-control": linkControl,
  "link-data": linkData,
  unreliable,
  "dial-packets": dialPackets,
  "sealed-datagrams": sealedDatagrams,
  onehop,
  chord,
  kademlia,
  relay,
  dht,
  broadcast,
  beacons,
  mdns,
  "port-records": portRecords,
  ports,
  "rogue-onehop": rogueOneHop,
  "rogue-chord": rogueChord,
  "rogue-kademlia": rogueKademlia,
  endpoints,
  "config-json": configJson,
  "config-xml": configXml,
  "config-cnf": configCnf,
  "config-objects": configObjects,
  "member-cache": memberCache,
};
