import { BUILT_IN_SERVICES, idToBytes } from "@ariba/core";
import { HomeMessage } from "../../../../packages/overlay/src/leaves/generated/home.js";
import { ECHO } from "../arena.ts";
import { spoilt } from "../protobuf.ts";
import { joinOverlay, type Script, type Stage, serviceTarget, type Talk } from "../service.ts";

/** The victim is the home of the first two fuzzers. To the others it is a holder, and they are holders to it. */
function write(stage: Stage): Script {
  const { arena, mutator, members, ghosts } = stage;
  const contacts = [
    ...arena.contacts,
    ...[...ghosts, ...members.map(({ identity }) => identity)].map((each) => each.contact),
  ];
  for (const member of members.slice(2)) joinOverlay(stage, member);

  const records = () => mutator.some(3, () => mutator.pick(contacts).record);
  const subject = () => {
    const { node, run, record } = mutator.pick(contacts);
    return { node: idToBytes(node), run: idToBytes(run), record };
  };
  const about = (kind) => () => ({ [kind]: subject() });
  const register = ({ self }: Talk) => ({
    register: { record: self.renew().record, mayRedirect: mutator.chance(0.5) },
  });
  const closest = () => ({ closest: { key: subject().node, count: mutator.below(100) } });
  const others = () => ({ others: { records: records() } });
  const fromLeaf = [register, closest, closest, about("locate"), about("locate"), others];
  const fromHome = ["publish", "publish", "withdraw", "locate"].map(about);
  const fromHolder = [about("probe"), about("evict"), () => ({ recheck: {} })];
  return {
    provoke: () => void (mutator.chance(0.05) && arena.victim.establishLink(ghosts[0].node, ECHO)),
    say(talk) {
      const { self, link, isAsked, heard } = talk;
      const asked = heard.length > 0 ? HomeMessage.decode(heard.shift()) : undefined;
      if (asked?.id && !asked.reply) {
        const reply = { records: records(), alive: mutator.chance(0.7), joined: mutator.chance(0.5) };
        return spoilt(mutator, HomeMessage, { id: asked.id, reply });
      }
      const { isLeaf } = self.contact;
      if (isLeaf && link.outbox.messages === 0) return spoilt(mutator, HomeMessage, { id: 1, ...register(talk) });
      // A leaf may ask nothing before it is let in, and is read slowly if it asks much.
      if (isLeaf && (link.inbox.delivered === 0 || link.outbox.unconfirmed > 4)) return undefined;
      const kinds = isLeaf ? fromLeaf : isAsked ? fromHolder : fromHome;
      return spoilt(mutator, HomeMessage, { id: mutator.below(9), ...mutator.pick(kinds)(talk) });
    },
  };
}

export const home = serviceTarget({ services: [BUILT_IN_SERVICES.home], members: 4, leaves: 2, links: 1, write });
