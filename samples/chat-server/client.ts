import type { PortID, Ports } from "ariba/ports";
import { type Client, SERVERS, type Server } from "./protocol.ts";

const RETRY_MS = 500;

/** Talks to the first server in the group, and to the next when that one is lost. */
export class ChatClient {
  readonly #ports: Ports;
  readonly #nick: string;
  readonly #show: (line: string) => void;
  /** Lines that no server has confirmed. One whose confirmation was lost is said twice, rather than never. */
  readonly #unconfirmed = new Set<{ text: string }>();
  #servers: PortID<Server>[] = [];
  #session: { server: PortID<Server>; inbox: PortID<Client> } | undefined;

  constructor(ports: Ports, nick: string, show: (line: string) => void) {
    this.#ports = ports;
    this.#nick = nick;
    this.#show = show;
    ports.group<Server>(SERVERS).watch((servers) => {
      this.#servers = servers;
      this.#choose();
    });
  }

  say(text: string): void {
    const line = { text };
    this.#unconfirmed.add(line);
    this.#submit(line);
  }

  /** All clients take the first, so that they meet even while there are two servers. */
  #choose(): void {
    const [server] = this.#servers;
    if (!server || server === this.#session?.server) return;
    const ports = this.#ports;
    if (this.#session) ports.kill(this.#session.inbox);
    const inbox = ports.port<Client>({ line: this.#show });
    this.#session = { server, inbox };
    const monitor = ports.monitor(server, (why = "it has stopped") => {
      this.#show(`* lost the server (${why})`);
      this.#session = undefined;
      ports.kill(inbox);
      ports.after(RETRY_MS, () => this.#choose());
    });
    ports.attach(inbox, monitor);
    ports.send(server, "enter", inbox, this.#nick);
    for (const line of this.#unconfirmed) this.#submit(line);
  }

  #submit(line: { text: string }): void {
    if (!this.#session) return;
    this.#ports.call(this.#session.server, ["say", this.#nick, line.text]).then(
      () => this.#unconfirmed.delete(line),
      // The line stays, for the next server.
      () => {},
    );
  }
}
