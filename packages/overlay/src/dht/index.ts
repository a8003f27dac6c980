import { AribaError, FIRST_BUILT_IN_SERVICE, ServiceID } from "@ariba/core";
import type { Link } from "@ariba/transport";
import type { MemberHost, MemberService } from "../member-service.ts";

export class DhtService implements MemberService {
  readonly service: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE + 3);
  readonly host: MemberHost;
  readonly maxStoredBytes: number;

  constructor(host: MemberHost, maxStoredBytes: number) {
    this.host = host;
    this.maxStoredBytes = maxStoredBytes;
  }

  accept(link: Link): void {
    link.abort(new AribaError("NO_SUCH_SERVICE", "There is no DHT yet."));
  }

  inspect(): { readonly keys: number; readonly values: number; readonly bytes: number } {
    return { keys: 0, values: 0, bytes: 0 };
  }

  async leave(): Promise<void> {}

  stop(): void {}
}
