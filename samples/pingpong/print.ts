// Names and error texts come from other nodes, which must not be able to forge a line or to steer the terminal.

const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

function escaped(line: string): string {
  return line.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function print(line: string): void {
  console.log(escaped(line));
}

export function printError(line: string): void {
  console.error(escaped(line));
}
