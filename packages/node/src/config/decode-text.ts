import { isAscii, isUtf8 } from "node:buffer";
import { quoteSetting } from "@ariba/core";
import { configError, type SourceFile } from "./config-error.ts";

const LINE_END = /\r\n?/g;
const XML_ENCODING = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/;
const CURE = "Save the file as UTF-8 text.";

/**
 * The one place where the bytes of a file become text: UTF-8 or UTF-16, with no byte-order mark and with `\n` line
 * ends. A legacy code page is refused unless XML declares it, because a wrong guess would give a name another id.
 */
export function decodeText(bytes: Uint8Array, file: SourceFile): string {
  const encoding = declaredEncoding(bytes, file) ?? encodingOf(bytes);
  const text = decode(bytes, encoding, false);
  if (text === undefined) {
    throw configError(file, `Line ${firstBadLine(bytes, encoding)} is not valid ${encoding.toUpperCase()}. ${CURE}`);
  }
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    const line = lastLineOf(text.slice(0, nul));
    throw configError(file, `Line ${line} holds a zero byte, so the file is binary or in UTF-32. ${CURE}`);
  }
  return text.replace(/^\ufeff+/, "");
}

/** A declaration that can be read as ASCII is not in UTF-16, whatever it says. */
function declaredEncoding(bytes: Uint8Array, file: SourceFile): string | undefined {
  const label = XML_ENCODING.exec(Buffer.from(bytes.subarray(0, 200)).toString("latin1"))?.[1];
  if (label === undefined || /^(utf-?(8|16.*)|(us-)?ascii)$/i.test(label)) return undefined;
  let encoding: string;
  try {
    encoding = new TextDecoder(label).encoding;
  } catch {
    throw configError(file, `It declares the unknown encoding ${quoteSetting(label)}. ${CURE}`);
  }
  // An editor that saves as UTF-8 leaves the declaration as it was.
  if (isAscii(bytes) || !isUtf8(bytes)) return encoding;
  throw configError(file, `It declares the encoding ${label}, but looks like UTF-8. Declare encoding="utf-8".`);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

/** With `isPrefix`, the bytes may stop in the middle of a character. */
function decode(bytes: Uint8Array, encoding: string, isPrefix: boolean): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    return decoder.decode(bytes, { stream: isPrefix }).replace(LINE_END, "\n");
  } catch {
    return undefined;
  }
}

/** The decoder does not say where it failed, so this bisects for the longest prefix that it takes. */
function firstBadLine(bytes: Uint8Array, encoding: string): number {
  let goodText = "";
  for (let good = 0, bad = bytes.length + 1; bad - good > 1; ) {
    const middle = (good + bad) >> 1;
    const text = decode(bytes.subarray(0, middle), encoding, true);
    if (text === undefined) bad = middle;
    else [good, goodText] = [middle, text];
  }
  return lastLineOf(goodText);
}

function lastLineOf(text: string): number {
  return text.split("\n").length;
}
