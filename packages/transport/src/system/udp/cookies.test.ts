import { systemEnvironment } from "@ariba/core/system";
import { expect, it } from "vitest";
import { COOKIE_PERIOD_MS, Cookies } from "./handshake.ts";

const source = { addr: "10.0.0.1", port: 5000 };
const create = (now = () => 0) => new Cookies({ clock: { now }, random: systemEnvironment.random });

it("accepts a cookie only for its address, port, dial and issuer", () => {
  const cookies = create();
  const cookie = cookies.issue(source, "aa");
  expect([
    cookies.isValid(cookie, source, "aa"),
    cookies.isValid(cookie, { ...source, addr: "10.0.0.2" }, "aa"),
    cookies.isValid(cookie, { ...source, port: 5001 }, "aa"),
    cookies.isValid(cookie, source, "ab"),
    create().isValid(cookie, source, "aa"),
  ]).toEqual([true, false, false, false, false]);
});

it("accepts a cookie until the end of the next period", () => {
  let now = COOKIE_PERIOD_MS - 1;
  const cookies = create(() => now);
  const cookie = cookies.issue(source, "aa");
  now += COOKIE_PERIOD_MS;
  expect(cookies.isValid(cookie, source, "aa")).toBe(true);
  now++;
  expect(cookies.isValid(cookie, source, "aa")).toBe(false);
});
