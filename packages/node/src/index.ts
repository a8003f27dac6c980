export * from "./ariba.ts";
export { createNode } from "./node.ts";
