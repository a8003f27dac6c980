import type { DhtService } from "@ariba/overlay";

export class Dht {
  /** Throws `NOT_CONNECTED` unless the node is connecting or has joined. */
  readonly service: () => DhtService;

  constructor(service: () => DhtService) {
    this.service = service;
  }
}

export interface PutOptions {
  ttlSeconds?: number;
  replace?: boolean;
}

export interface Meeting {
  cancel(): void;
}
