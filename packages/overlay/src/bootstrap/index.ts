export { Bootstrap } from "./bootstrap.ts";
export type * from "./bootstrap-module.ts";
