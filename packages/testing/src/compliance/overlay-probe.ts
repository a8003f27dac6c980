import { type Logger, messageOf, type NodeID } from "@ariba/core";
import type { Contact, Overlay, OverlayFactory, OverlayHost } from "@ariba/node";
import { SILENT } from "./silent-logger.ts";

/** Makes the overlays of one check, and keeps hold of them, since a Node shows only the closest member of a key. */
export class OverlayProbe {
  readonly factory: OverlayFactory;
  readonly logger: Logger;
  /** What the nodes have logged as errors. */
  readonly failures: string[] = [];
  readonly #made: { host: OverlayHost; overlay: Overlay }[] = [];

  constructor(create: OverlayFactory) {
    this.factory = (host) => {
      const overlay = create(host);
      this.#made.push({ host, overlay });
      return overlay;
    };
    this.logger = {
      ...SILENT,
      error: (fields, message) => "err" in fields && this.failures.push(`${message}: ${messageOf(fields.err)}`),
      child: () => this.logger,
    };
  }

  hostOf(node: NodeID): OverlayHost {
    return this.#latest(node).host;
  }

  findClosest(asker: NodeID, key: NodeID, count: number): Promise<Contact[]> {
    return this.#latest(asker).overlay.findClosest(key, count);
  }

  #latest(node: NodeID): { host: OverlayHost; overlay: Overlay } {
    const made = this.#made.findLast(({ host }) => host.self().node === node && host.isJoined());
    if (!made) throw new Error(`node ${node} has not joined`);
    return made;
  }
}
