import { describe, expect, it } from "vitest";
import { Message } from "./message.ts";
import { SharedBuffer } from "./shared-buffer.ts";

const failure = (code) => expect.objectContaining({ code });

describe("a SharedBuffer", () => {
  it("starts as zeros, and stays writable while it is only read", () => {
    const buffer = SharedBuffer.alloc(3);
    expect([buffer.size(), ...buffer.data()]).toEqual([3, 0, 0, 0]);
    buffer.mutableData()[1] = 7;
    expect([...buffer.data()]).toEqual([0, 7, 0]);
  });

  it("adopts and slices without a copy", () => {
    const bytes = Uint8Array.of(0, 1, 2, 3, 4);
    const buffer = SharedBuffer.adopt(bytes);
    const inner = buffer.slice(1).slice(1, 2);
    expect(buffer.data()).toBe(bytes);
    expect([...inner.data()]).toEqual([2, 3]);
    expect(inner.data().buffer).toBe(bytes.buffer);
    expect(buffer.slice(5).size()).toBe(0);
  });

  it("can no longer change once it is sliced, and neither can the slice", () => {
    const buffer = SharedBuffer.alloc(2);
    const slice = buffer.slice(0, 1);
    expect(() => buffer.mutableData()).toThrow(failure("BUFFER_SHARED"));
    expect(() => slice.mutableData()).toThrow(failure("BUFFER_SHARED"));
  });

  it("can no longer change once it is in a message", () => {
    const buffer = SharedBuffer.alloc(2);
    new Message().pushFront(buffer);
    expect(() => buffer.mutableData()).toThrow(failure("BUFFER_SHARED"));
  });

  it.each([[-1], [5], [0.5], [NaN], [0, 5], [3, 2], [1, -1]])("refuses bad slice %$ and stays writable", (...range) => {
    const buffer = SharedBuffer.alloc(4);
    expect(() => buffer.slice(...range)).toThrow(failure("INVALID_ARGUMENT"));
    expect(buffer.mutableData()).toHaveLength(4);
  });

  it.each([-1, 1.5, Infinity, "4", undefined])("cannot have the size %o", (size) => {
    expect(() => SharedBuffer.alloc(size)).toThrow(failure("INVALID_ARGUMENT"));
  });

  it("adopts nothing but a Uint8Array", () => {
    expect(() => SharedBuffer.adopt(new ArrayBuffer(4))).toThrow(failure("INVALID_ARGUMENT"));
  });
});
