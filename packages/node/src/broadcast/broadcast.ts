import { AribaError, FIRST_BUILT_IN_SERVICE, type Payload, ServiceID } from "@ariba/core";
import type { MemberHost, MemberService } from "@ariba/overlay";
import type { Link } from "@ariba/transport";
import type { Bindings } from "../bindings.ts";
import type { Config } from "../config/config.ts";
import type { AutoLinks } from "../links/auto-links.ts";
import type { LinkTable } from "../links/link-table.ts";

export interface BroadcastParts {
  readonly host: MemberHost;
  readonly config: Config;
  readonly bindings: Bindings;
  readonly links: LinkTable;
  readonly autoLinks: AutoLinks;
  /** Makes `leave` report `error`, whose `unconfirmed` counts messages, to `onLeaveFailed`. */
  onUndelivered(error: AribaError): void;
}

export class Broadcast implements MemberService {
  readonly service: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE + 4);
  readonly #parts: BroadcastParts;

  constructor(parts: BroadcastParts) {
    this.#parts = parts;
  }

  send(payload: Payload, service: ServiceID): boolean {
    const nodes = this.#parts.host.linked().map(({ node }) => node);
    return this.#parts.autoLinks.broadcast(payload, nodes, service);
  }

  accept(link: Link): void {
    link.abort(new AribaError("NO_SUCH_SERVICE", "There is no broadcast yet."));
  }

  async leave(): Promise<void> {}

  stop(): void {}
}
