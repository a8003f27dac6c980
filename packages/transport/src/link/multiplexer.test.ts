import { expect, it } from "vitest";
import { FIRST_LINK_CHANNEL, LINK_CONTROL_CHANNEL } from "../protocol.ts";
import { encodeLinkMessage } from "../wire/control.ts";
import { Multiplexer } from "./multiplexer.ts";

it("takes no further Open from an end that has left 262,144 Closes unanswered", () => {
  const multiplexer = new Multiplexer({ wake() {} }, { maxLinks: 0 }, 1);
  const receive = (index, message) => {
    const bytes = encodeLinkMessage({ link: FIRST_LINK_CHANNEL + 2 * index, ...message });
    multiplexer.receive(LINK_CONTROL_CHANNEL, bytes, 0, bytes.length);
  };
  const open = { open: { service: 1 } };
  for (let index = 0; index < 262_144; index++) receive(index, open);
  expect(() => receive(262_144, open)).toThrow(expect.objectContaining({ code: "PROTOCOL_ERROR" }));

  multiplexer.pull();
  receive(0, { close: {} });
  expect(() => receive(262_144, open)).not.toThrow();
});
