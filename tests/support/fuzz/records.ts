import { onTestFinished, vi } from "vitest";
import { NodeRecord } from "../../../packages/transport/src/wire/generated/transport.js";

/** Changes the fields of every record before it is signed. */
export function rewriteRecords(change) {
  const { encode } = NodeRecord;
  const spy = vi.spyOn(NodeRecord, "encode").mockImplementation((fields) => encode(change(fields)));
  onTestFinished(() => spy.mockRestore());
}
