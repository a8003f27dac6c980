import type { Contact } from "@ariba/transport";

/** A link to any other member costs a circuit, at least at first. */
export function isEasyToDial({ endpoints, isHidden }: Contact): boolean {
  return endpoints.length > 0 && !isHidden;
}
