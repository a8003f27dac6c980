import {
  type AddressScope,
  Alarm,
  type AribaError,
  type Endpoint,
  type Environment,
  idToBytes,
  type Logger,
  type NodeID,
  type RunID,
  runIdOf,
  type SpoVNetID,
} from "@ariba/core";
import type { NetworkEnvironment } from "../network-environment.ts";
import { PROTOCOL_VERSION } from "../protocol.ts";
import type { RunKey } from "../security.ts";
import { NodeRecord, SignedRecord } from "../wire/generated/transport.js";
import type { Credentials, Endorsement, Lifetime } from "./credentials.ts";
import {
  type Contact,
  endorsedPart,
  findExpiry,
  MAX_RECORD_BYTES,
  MAX_RECORD_ENDPOINTS,
  NONCE_BYTES,
  nodeIdOf,
  type Reach,
  readRecord,
  signedPart,
  type Trust,
  UNSTATED_VERSION,
} from "./record.ts";

const CHECK_MS = 60_000;
const DAY_MS = 24 * 3_600_000;
const WARNING_MS = 14 * DAY_MS;

export interface IdentityOptions {
  readonly spovnet: SpoVNetID;
  readonly name: string | undefined;
  readonly keyFile: string | undefined;
  readonly isRelay?: boolean;
  readonly credentials?: Credentials | undefined;
}

/** Who this run of this node is: its key, its ids, and its current signed record. */
export class Identity {
  readonly spovnet: SpoVNetID;
  readonly node: NodeID;
  readonly run: RunID;
  readonly key: RunKey;
  readonly credentials: Credentials | undefined;
  contact: Contact;
  readonly #trust: Trust;
  readonly #endorsement: Endorsement | undefined;
  readonly #name: string | undefined;
  readonly #isRelay: boolean;
  readonly #nonce: Uint8Array;

  constructor({ security, hashes, random }: NetworkEnvironment, options: IdentityOptions) {
    const { spovnet, name, keyFile, isRelay = false, credentials } = options;
    this.spovnet = spovnet;
    this.key = security.createRunKey(keyFile);
    this.credentials = credentials;
    this.#trust = { spovnet, hashes, security, credentials };
    this.#name = name;
    this.#isRelay = isRelay;
    this.#nonce = random.bytes(NONCE_BYTES);
    this.node = nodeIdOf(hashes, name, this.key.publicKey);
    this.run = runIdOf(hashes, this.#nonce, this.key.publicKey);
    this.#endorsement = credentials?.endorse(endorsedPart(spovnet, this.run));
    this.contact = this.#sign(0, [], { relays: [], isHidden: false });
  }

  /** Signs a newer record, which also shows that this run is alive. It has as many of the first endpoints as fit. */
  renew(endpoints = this.contact.endpoints, reach: Reach = this.contact): Contact {
    const sequence = this.contact.sequence + 1;
    let count = Math.min(endpoints.length, MAX_RECORD_ENDPOINTS);
    do this.contact = this.#sign(sequence, endpoints.slice(0, count), reach);
    while (this.contact.record.length > MAX_RECORD_BYTES && count-- > 0);
    return this.contact;
  }

  /** Checks the record of a member of this spovnet. Throws if it is malformed or forged. */
  read(record: Uint8Array, scope: AddressScope): Contact {
    return readRecord(record, this.#trust, scope);
  }

  /** Whether the run that `signer` describes has signed `data`. */
  verify(signer: Contact, data: Uint8Array, signature: Uint8Array): boolean {
    return this.#trust.security.verify(signer.publicKey, data, signature);
  }

  #sign(sequence: number, endpoints: Endpoint[], { relays, isHidden }: Reach): Contact {
    const { node, run } = this;
    const fields = {
      name: this.#name,
      publicKey: this.key.publicKey,
      sequence,
      endpoints,
      isRelay: this.#isRelay,
      isHidden,
      version: PROTOCOL_VERSION,
    };
    const record = NodeRecord.encode({
      ...fields,
      ...this.#endorsement,
      nonce: this.#nonce,
      relays: relays.map(idToBytes),
      version: PROTOCOL_VERSION > UNSTATED_VERSION ? PROTOCOL_VERSION : undefined,
    }).finish();
    const signature = this.key.sign(signedPart(this.spovnet, record));
    return { ...fields, node, run, relays, scope: "host", record: SignedRecord.encode({ record, signature }).finish() };
  }
}

/** Ends connections whose certificates have run out, and warns once a day when this node's own is about to. */
export function watchExpiry(
  environment: Environment,
  logger: Logger,
  own: Lifetime,
  connections: () => { readonly contact: Contact; close(ending: { error: AribaError; kind: "failed" }): void }[],
): Alarm {
  const { clock } = environment;
  let warnedAt = -Infinity;
  const alarm = new Alarm(clock, () => {
    alarm.set(CHECK_MS);
    const now = environment.wallTime();
    for (const connection of connections()) {
      const error = findExpiry(connection.contact, now);
      if (error) connection.close({ error, kind: "failed" });
    }
    if (own.to - now > WARNING_MS || clock.now() - warnedAt < DAY_MS) return;
    warnedAt = clock.now();
    const until = new Date(own.to).toISOString();
    logger.warn({}, `this node's certificate is valid only until ${until}. Issue a new one, and restart the node`);
  });
  alarm.set(0);
  return alarm;
}
