import { safe } from "../terminal.ts";

export function print(line: string): void {
  console.log(safe(line));
}

export function printError(line: string): void {
  console.error(safe(line));
}
