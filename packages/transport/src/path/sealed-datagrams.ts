import { createCipheriv, createDecipheriv } from "node:crypto";
import type { Role, SecureStream } from "../security.ts";
import type { Datagrams } from "../underlay/underlay.ts";

// As DTLS-SRTP does it (RFC 5764, RFC 7714): AES-GCM, a key for each direction from the TLS exporter, and a counter
// as the nonce. A packet is the counter, the ciphertext and the tag.

const CIPHER = "aes-256-gcm";
const COUNTER_BYTES = 6;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
/** RFC 8446 allows 2^24.5 records of 16 KiB under one key. This many packets are fewer bytes than that. */
const MAX_PACKETS = 2 ** 28;
const WINDOW = 1024;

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
  readonly #sendKey: Uint8Array;
  readonly #receiveKey: Uint8Array;
  #window: ReplayWindow | undefined;
  #sent = 0;

  constructor(raw: Datagrams, secure: Pick<SecureStream, "exportKey">, role: Role) {
    this.#raw = raw;
    this.#sendKey = secure.exportKey(`EXPORTER-ariba-datagrams-${role}`);
    this.#receiveKey = secure.exportKey(`EXPORTER-ariba-datagrams-${role === "dialler" ? "acceptor" : "dialler"}`);
  }

  /** False if the bytes do not fit one packet, or the key is used up. */
  takes(bytes: Uint8Array): boolean {
    return COUNTER_BYTES + bytes.length + TAG_BYTES <= this.#raw.maxBytes && this.#sent < MAX_PACKETS;
  }

  /** Returns whether it took the bytes. */
  send(bytes: Uint8Array): boolean {
    if (!this.takes(bytes)) return false;
    const nonce = nonceOf(this.#sent++);
    const cipher = createCipheriv(CIPHER, this.#sendKey, nonce);
    const counter = nonce.subarray(-COUNTER_BYTES);
    this.#raw.send(Buffer.concat([counter, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]));
    return true;
  }

  onReceive(receiver: (bytes: Uint8Array) => void): void {
    this.#raw.onReceive((packet) => {
      const bytes = this.#open(Buffer.from(packet.buffer, packet.byteOffset, packet.length));
      if (bytes) receiver(bytes);
    });
  }

  #open(packet: Buffer): Uint8Array | undefined {
    if (packet.length < COUNTER_BYTES + TAG_BYTES) return undefined;
    const counter = packet.readUIntBE(0, COUNTER_BYTES);
    const decipher = createDecipheriv(CIPHER, this.#receiveKey, nonceOf(counter), { authTagLength: TAG_BYTES });
    const bytes = decipher.setAuthTag(packet.subarray(-TAG_BYTES)).update(packet.subarray(COUNTER_BYTES, -TAG_BYTES));
    try {
      decipher.final();
    } catch {
      return undefined;
    }
    this.#window ??= new ReplayWindow();
    return counter < MAX_PACKETS && this.#window.admit(counter) ? bytes : undefined;
  }
}

function nonceOf(counter: number): Buffer {
  const nonce = Buffer.alloc(NONCE_BYTES);
  nonce.writeUIntBE(counter, NONCE_BYTES - COUNTER_BYTES, COUNTER_BYTES);
  return nonce;
}
