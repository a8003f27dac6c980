export { isOneSpovnet, ownerOf } from "../../bench/overlays/views.ts";
