import type { Endpoint } from "@ariba/core";

/** An endpoint as people write it: `"host:5000"`, `"[::1]:5000"`, `"udp://host:5000"`, or an object. */
export type EndpointInput =
  | string
  | {
      /** Names the underlay. `"TCPIP"`, the default, `"UDPIP"`, or a plug-in's name. */
      readonly category?: string | undefined;
      /** An IP address or a host name. */
      readonly addr: string;
      readonly port: number;
      /** For a plug-in with addresses of its own form, with `""` and 0 for those two. As text: `"unix:/run/a.sock"`. */
      readonly path?: string | undefined;
    };

/**
 * What `node.connect` takes: the `ariba` section of a config file. A key that is `undefined` counts as absent.
 *
 * @example
 * await node.connect({ spovnet_name: "demo", bootstrap: { direct: ["127.0.0.1:5000"] } });
 */
export interface ConfigInput {
  /** The spovnet to join or to found. */
  readonly spovnet_name: string;
  /** Unique in the spovnet. The node's id is the hash of its name or, without one, of its key. */
  readonly node_name?: string | undefined;
  /**
   * Where to listen, at most 16 places. `addr` defaults to `::`, which covers IPv4 too, and `port` to 0, which takes
   * the first free port from 41322. The default is such an endpoint for TCP and one for UDP; `[]` makes a private node.
   */
  readonly listen_on?: readonly (EndpointInput | Partial<Endpoint>)[] | undefined;
  /** Endpoints to announce besides those that the node finds itself, such as a forwarded port. At most 16. */
  readonly advertise?: readonly EndpointInput[] | undefined;
  /** How to find the spovnet. */
  readonly bootstrap?:
    | {
        /** Members to dial, at most 64. A host name means all its addresses, and is resolved again on each try. */
        readonly direct?: readonly EndpointInput[] | undefined;
        /** Whether to find members on the LAN by UDP broadcast. The default is `false`. */
        readonly broadcast?: boolean | undefined;
        /** Whether to find members on the LAN by multicast DNS. The default is `false`. */
        readonly mdns?: boolean | undefined;
        /** Whole names of DNS SRV records that point at members, such as `"_ariba._tcp.example.org"`. At most 8. */
        readonly srv?: readonly string[] | undefined;
        /** A file in which the node remembers members across restarts, created if it is missing. */
        readonly cache_file?: string | undefined;
        /**
         * Whether `connect` rejects if the node did not get in and a member in `direct` refused it. The default is
         * `true`. With `false` the node warns, founds the spovnet and keeps trying, as one that serves others should.
         */
        readonly fail_if_refused?: boolean | undefined;
      }
    | undefined;
  /** The same on every member: `"onehop"`, which is the default, `"chord"`, `"kademlia"`, or a plug-in's name. */
  readonly overlay?: string | undefined;
  /** Only nodes that hold this secret get in. 16 bytes or more. */
  readonly secret?: string | undefined;
  /** A text file that holds the secret, in place of `secret`. */
  readonly secret_file?: string | undefined;
  /** PEM files. Only nodes with a certificate from the authority get in, each under the name in its certificate. */
  readonly certificates?: { readonly authority: string; readonly cert: string; readonly key: string } | undefined;
  /** The node's private key, created if it is missing. It keeps an unnamed node's id across restarts. */
  readonly key_file?: string | undefined;
  /** What this node carries for members that cannot reach each other. */
  readonly relay?:
    | {
        /** The default is `true`. */
        readonly enabled?: boolean | undefined;
        /** How many circuits at once: 1 to 1,000,000, by default 4,096. */
        readonly max_circuits?: number | undefined;
        /** For all circuits together, from 50,000 up. By default there is no cap. */
        readonly max_bytes_per_second?: number | undefined;
      }
    | undefined;
  /** Whether to get through NATs by dialling from both sides at once. The default is `true`. */
  readonly hole_punching?: boolean | undefined;
  /**
   * How long a node may be silent before it counts as lost: 200 to 3,600,000, by default 10,000. A lower value finds
   * failures sooner, and takes more stalls for failures. Use the same value on all nodes.
   */
  readonly failure_timeout_ms?: number | undefined;
  readonly limits?:
    | {
        /** The largest message: 1 byte to 1 GiB. The default is 16 MiB, or `max_queued_bytes` if that is less. */
        readonly max_message_bytes?: number | undefined;
        /** How much may wait on one link. The default is 64 MiB, or `max_message_bytes` if that is more. */
        readonly max_queued_bytes?: number | undefined;
        /** How many links one other node may have open to this one: 1 to 1,000,000, by default 16,384. */
        readonly max_links?: number | undefined;
        /** How much of the DHT this node holds: 64 KiB or more, by default 64 MiB. */
        readonly max_stored_bytes?: number | undefined;
      }
    | undefined;
  /** Options by plug-in name. Each plug-in gets its entry as it stands. */
  readonly plugins?: Readonly<Record<string, unknown>> | undefined;
  /** The profile to use. By default it is the one that is named like this host, if there is one. */
  readonly profile?: string | undefined;
  /** Overrides by name, each with an optional `parent`. Objects are merged, lists replaced, and `null` removes a key. */
  readonly profiles?: Readonly<Record<string, Profile>> | undefined;
}

type Overrides<Section> = {
  readonly [Key in keyof Section]?: NonNullable<Section[Key]> extends readonly unknown[] | string | number | boolean
    ? Section[Key] | null
    : Overrides<NonNullable<Section[Key]>> | null | undefined;
};

type Profile = Overrides<Omit<ConfigInput, "profile" | "profiles">> & { readonly parent?: string | undefined };

/** A checked {@link ConfigInput}, with its defaults filled in and every endpoint as an object. */
export interface Config {
  spovnet_name: string;
  node_name?: string;
  listen_on: Endpoint[];
  advertise: Endpoint[];
  bootstrap: {
    direct: Endpoint[];
    broadcast: boolean;
    mdns: boolean;
    srv: string[];
    cache_file?: string;
    fail_if_refused?: boolean;
  };
  overlay: string;
  secret?: string;
  secret_file?: string;
  certificates?: { authority: string; cert: string; key: string };
  key_file?: string;
  relay: { enabled: boolean; max_circuits: number; max_bytes_per_second?: number };
  hole_punching: boolean;
  failure_timeout_ms: number;
  limits: { max_message_bytes: number; max_queued_bytes: number; max_links: number; max_stored_bytes: number };
  plugins: Record<string, unknown>;
}

/** A whole config file. The keys beside `ariba` belong to the application, and are as the file has them. */
export interface ConfigFile {
  ariba: Config;
  [key: string]: unknown;
}

/** The entry of a plug-in under `plugins`, if it has one. */
export function optionsOf({ plugins }: Config, name: string): unknown {
  return Object.entries(plugins).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}
