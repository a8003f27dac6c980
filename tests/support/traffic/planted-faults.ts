// Faults to plant in the product, each with what the judge that it aims at has to say. Chaos and the soak share them.
import { AribaError } from "@ariba/core";
import { Node } from "ariba";
import { vi } from "vitest";
import { AutoLinks } from "../../../packages/node/src/links/auto-links.ts";
import { PendingSpawns } from "../../../packages/ports/src/local/pending-spawns.ts";
import { Delivery } from "../../../packages/services/src/broadcast/delivery.ts";
import { Sequencer } from "../../../packages/services/src/broadcast/reassembly.ts";
import { DhtClient } from "../../../packages/services/src/dht/client.ts";
import { Store } from "../../../packages/services/src/dht/store.ts";
import { Link } from "../../../packages/transport/src/link/link.ts";
import { Outbox } from "../../../packages/transport/src/link/outbox.ts";
import { RELIABLE } from "./links.ts";

/** Replaces a method until the test is over. `replacement` gets the original, the object and the arguments. */
export function wrap(Class, method: string, replacement) {
  const original = Class.prototype[method];
  vi.spyOn(Class.prototype, method).mockImplementation(function (...args) {
    return replacement(original.bind(this), this, ...args);
  });
}

export const TRAFFIC_FAULTS = {
  "a link that fails reports nothing as unconfirmed": {
    plant() {
      const outboxes = new WeakSet();
      wrap(Link, "send", (send, link, payload) => {
        if (link.service === RELIABLE.service) outboxes.add(link.outbox);
        return send(payload);
      });
      const { get } = Object.getOwnPropertyDescriptor(Outbox.prototype, "unconfirmed");
      vi.spyOn(Outbox.prototype, "unconfirmed", "get").mockImplementation(function () {
        return outboxes.has(this) ? 0 : get.call(this);
      });
    },
    symptom: /^links: messages were lost in silence/,
  },
  "drain reports only the first loss on auto-links": {
    plant() {
      const reported = new Set();
      wrap(AutoLinks, "drain", (drain, _, node, service) =>
        drain(node, service).catch((error) => {
          if (!reported.has(node) && reported.add(node)) throw error;
        }),
      );
    },
    symptom: /^auto-links: drain resolved, and hid a loss/,
  },
  "flush counts only one lost message of auto-links": {
    plant: () =>
      wrap(AutoLinks, "flush", (flush, _, ...args) =>
        flush(...args).catch(({ code, message, unconfirmed }) => {
          throw new AribaError(code, message, { unconfirmed: Math.min(unconfirmed, 1) });
        }),
      ),
    symptom: /^auto-links: flush has counted/,
  },
  "broadcasts go missing in silence": {
    plant() {
      let count = 0;
      wrap(Delivery, "onMessage", (onMessage, _, ...args) => ++count % 3 === 0 || onMessage(...args));
    },
    symptom: /^broadcasts: there is a silent hole/,
  },
  "no broadcast arrives": {
    plant: () => wrap(Delivery, "onMessage", () => {}),
    symptom: /^broadcasts: .* had to reach/,
  },
  "a newcomer gets broadcasts from before its time": {
    plant: () => wrap(Sequencer, "take", (take, _, batch) => take({ ...batch, sentAt: Infinity })),
    symptom: /^broadcasts: .* was sent before this node connected/,
  },
  "a stream drops what is written with its end": {
    plant: () =>
      wrap(Node, "openStream", (openStream, _, ...args) => {
        const stream = openStream(...args);
        const end = stream.end.bind(stream);
        return Object.assign(stream, { end: () => end() });
      }),
    symptom: /^streams: a stream was cut short/,
  },
  "an unreliable link repeats its messages": {
    plant: () => wrap(Link, "receiveDatagram", (receive, _, bytes) => [bytes, bytes].forEach(receive)),
    symptom: /^unreliable links: .* arrived twice/,
  },
  "an unreliable link delivers nothing": {
    plant: () => wrap(Link, "receiveDatagram", () => {}),
    symptom: /^unreliable links: no message .* got through/,
  },
  "the DHT rejects every write": {
    plant() {
      for (const method of ["put", "remove"])
        wrap(DhtClient, method, () => Promise.reject(new AribaError("TIMEOUT", "No holder has answered.")));
    },
    symptom: /^the DHT: .*whole network.*No holder has answered/,
  },
  "the DHT loses the values that it has accepted": {
    plant() {
      for (const method of ["admit", "merge"]) wrap(Store, method, () => undefined);
    },
    symptom: /^the DHT: (value \d+ was stored, but|a call on a whole network gave "")/,
  },
  "ports lose messages in silence": {
    plant: () =>
      wrap(PendingSpawns, "perform", (perform, _, port, record, bytes) => {
        // Only the application's own, which begin with a number. A lookup would wait for ever.
        if (!/^\d+$/.test(record.values[0])) perform(port, record, bytes);
      }),
    symptom: /^ports: (.* lost in silence|a call on a whole network)/,
  },
};
