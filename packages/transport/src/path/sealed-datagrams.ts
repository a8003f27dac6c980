import { type AesGcm, GCM_TAG_BYTES, oppositeOf, type Role, type SecureSession } from "../security.ts";
import type { Datagrams } from "../underlay/underlay.ts";

// As DTLS-SRTP does it (RFC 5764, RFC 7714): AES-GCM, a key for each direction exported from the session, and a counter
// as the nonce. A packet is the counter, the ciphertext and the tag.

const COUNTER_BYTES = 6;
const NONCE_BYTES = 12;
/** RFC 8446 allows 2^24.5 records of 16 KiB under one key. This many packets are fewer bytes than that. */
const MAX_PACKETS = 2 ** 28;
const WINDOW = 1024;

/** All packets use this one array in turn, since the cipher keeps no reference to it. */
const NONCE = new Uint8Array(NONCE_BYTES);
const NONCE_VIEW = new DataView(NONCE.buffer);
const NONCE_COUNTER = NONCE.subarray(-COUNTER_BYTES);

/** Lets each counter through once, if it is among the latest 1,024 (RFC 4303, section 3.4.3). */
export class ReplayWindow {
  /** The latest counter that was seen for each remainder. */
  readonly #seen = new Int32Array(WINDOW).fill(-1);
  #highest = -1;

  admit(counter: number): boolean {
    if (counter <= this.#highest - WINDOW || this.#seen[counter % WINDOW] === counter) return false;
    this.#seen[counter % WINDOW] = counter;
    this.#highest = Math.max(this.#highest, counter);
    return true;
  }
}

/** The datagrams of one path, encrypted, authenticated and never repeated. */
export class SealedDatagrams {
  readonly #raw: Datagrams;
  readonly #cipher: AesGcm;
  readonly #sendKey: Uint8Array;
  readonly #receiveKey: Uint8Array;
  #window: ReplayWindow | undefined;
  #sent = 0;

  constructor(raw: Datagrams, session: Pick<SecureSession, "exportKey">, role: Role, cipher: AesGcm) {
    this.#cipher = cipher;
    this.#raw = raw;
    this.#sendKey = session.exportKey(`EXPORTER-ariba-datagrams-${role}`);
    this.#receiveKey = session.exportKey(`EXPORTER-ariba-datagrams-${oppositeOf(role)}`);
  }

  /** False if the bytes do not fit one packet, or the key is used up. */
  takes(bytes: Uint8Array): boolean {
    return COUNTER_BYTES + bytes.length + GCM_TAG_BYTES <= this.#raw.maxBytes && this.#sent < MAX_PACKETS;
  }

  /** Returns whether it took the bytes. */
  send(bytes: Uint8Array): boolean {
    if (!this.takes(bytes)) return false;
    this.#raw.send(this.#cipher.seal(this.#sendKey, nonceOf(this.#sent++), NONCE_COUNTER, bytes));
    return true;
  }

  onReceive(receiver: (bytes: Uint8Array) => void): void {
    this.#raw.onReceive((packet) => {
      const bytes = this.#open(packet);
      if (bytes) receiver(bytes);
    });
  }

  #open(packet: Uint8Array): Uint8Array | undefined {
    if (packet.length < COUNTER_BYTES + GCM_TAG_BYTES) return undefined;
    let counter = 0;
    for (let at = 0; at < COUNTER_BYTES; at++) counter = 256 * counter + (packet[at] as number);
    if (counter >= MAX_PACKETS) return undefined;
    const bytes = this.#cipher.open(this.#receiveKey, nonceOf(counter), packet.subarray(COUNTER_BYTES));
    if (!bytes) return undefined;
    this.#window ??= new ReplayWindow();
    return this.#window.admit(counter) ? bytes : undefined;
  }
}

/** Big-endian. `counter` is below `MAX_PACKETS`, so four bytes hold it. */
function nonceOf(counter: number): Uint8Array {
  NONCE_VIEW.setUint32(NONCE_BYTES - 4, counter);
  return NONCE;
}
