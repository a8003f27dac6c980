import type { PortID, Ports } from "ariba/ports";
import { type Client, SERVERS, type Server } from "./protocol.ts";

/** Passes each line on to all clients, and forgets a client when its monitor fires. */
export async function serve(ports: Ports, show: (line: string) => void): Promise<void> {
  const clients = new Set<PortID<Client>>();
  const tellAll = (text: string): void => {
    show(text);
    for (const client of clients) ports.send(client, "line", text);
  };
  const server = ports.port<Server>({
    enter: (client, nick) => {
      ports.monitor(client, () => clients.delete(client) && tellAll(`* ${nick} has gone`));
      clients.add(client);
      tellAll(`* ${nick} is here`);
    },
    say: (nick, text, reply) => {
      tellAll(`${nick}: ${text}`);
      ports.send(reply);
    },
  });
  await ports.group<Server>(SERVERS).join(server);
  show("serving");
}
