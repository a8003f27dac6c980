import { overlayCompliance } from "ariba/testing";
import { test } from "vitest";
import { mesh } from "./mesh.ts";

for (const { name, run } of overlayCompliance(mesh, { size: 8 })) test(`the mesh overlay ${name}`, run);
