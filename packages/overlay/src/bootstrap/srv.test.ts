import { SimulatedNetwork } from "@ariba/testing";
import { expect, it } from "vitest";
import { inSrvOrder } from "./srv.ts";

it("SRV targets come by priority, and within one with a chance by their weight", () => {
  const { random } = new SimulatedNetwork({ seed: 1 });
  const records = [
    { name: "backup", priority: 20, weight: 1000 },
    { name: "weightless", priority: 10, weight: 0 },
    { name: "light", priority: 10, weight: 1 },
    { name: "heavy", priority: 10, weight: 3 },
  ];
  const orders = Array.from({ length: 4000 }, () => inSrvOrder(records, random).map(({ name }) => name));
  expect(new Set(orders.map((order) => order.slice(2).join()))).toEqual(new Set(["weightless,backup"]));
  expect(orders.filter(([first]) => first === "heavy").length / orders.length).toBeCloseTo(0.75, 1);
});
