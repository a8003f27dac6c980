// Which leaves `inspect` lists. A hub has thousands, and a page that is drawn each second wants only a few of them.
import type { NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";

/** Tests whether a node has `filter` in its name or at the start of its id, in upper or lower case. */
export function matcherOf(filter: string): (node: { node: NodeID; name: string | null | undefined }) => boolean {
  const text = filter.toLowerCase();
  return ({ node, name }) => node.startsWith(text) || (name ?? "").toLowerCase().includes(text);
}

/** Up to `count` of `leaves`: first those that are `silent`, since a reader looks for them, and then others by name. */
export function chooseLeaves(leaves: readonly Contact[], silent: ReadonlySet<Contact>, count: number): Set<Contact> {
  const urgent = firstByName(
    leaves.filter((leaf) => silent.has(leaf)),
    count,
  );
  const others = leaves.filter((leaf) => !silent.has(leaf));
  return new Set([...urgent, ...firstByName(others, count - urgent.length)]);
}

/** The first `count` by name, or else by id, in no order. Most of the others cost one comparison. */
function firstByName(contacts: readonly Contact[], count: number): readonly Contact[] {
  if (contacts.length <= count) return contacts;
  if (count === 0) return [];
  const collator = new Intl.Collator("en", { numeric: true });
  const compare = (a: Contact, b: Contact): number => collator.compare(a.name ?? a.node, b.name ?? b.node);
  let first: Contact[] = [];
  let last: Contact | undefined;
  for (const contact of contacts) {
    if (last && compare(contact, last) >= 0) continue;
    if (first.push(contact) < 2 * count) continue;
    first = first.sort(compare).slice(0, count);
    last = first.at(-1);
  }
  return first.sort(compare).slice(0, count);
}
