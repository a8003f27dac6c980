import { beforeEach } from "vitest";
import { needLab } from "./lab/need.ts";

beforeEach(needLab);
