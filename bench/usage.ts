/** Gives what `read` makes of the command line. If that throws, it prints why and the usage, and exits. */
export function orUsage<Settings>(usage: string, read: () => Settings): Settings {
  try {
    return read();
  } catch (error) {
    console.error(`${(error as Error).message}\nUsage: ${usage}`);
    process.exit(2);
  }
}

export function wholeNumber(flag: string, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`${flag} takes a whole number from 1.`);
}
