// Calls from the test process to a program in the lab, as lines of JSON over the program's stdin and stdout.
import { createInterface } from "node:readline";
import type { Program } from "./program.ts";

export type Methods = Record<string, (...args: never[]) => unknown>;

type Line =
  { id: number; result?: unknown; error?: { message: string; code?: string } } | { id?: undefined; notice: unknown };

/** The id of the answer that a program gives unasked when it starts to serve. */
const READY = 0;

/** Milliseconds on a monotonic clock that all processes of this machine share. */
export function now(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

function print(line: Line): void {
  process.stdout.write(`${JSON.stringify(line)}\n`);
}

/** The program's side: answers calls until stdin ends. */
export function serve(methods: Methods): void {
  createInterface(process.stdin).on("line", async (line) => {
    const { id, method, args } = JSON.parse(line);
    try {
      const run = methods[method];
      if (!run) throw new Error(`There is no method ${method}.`);
      print({ id, result: await run(...(args as never[])) });
    } catch (thrown) {
      const { message, code } = thrown as NodeJS.ErrnoException;
      print({ id, error: { message, code } });
    }
  });
  print({ id: READY });
}

/** Tells the test process something that it did not ask for. */
export function notify(notice: unknown): void {
  print({ notice });
}

/** The test's side. Arguments and results must survive JSON; an error keeps its `message` and `code`. */
export class Remote<Served extends Methods, Notice = unknown> {
  readonly program: Program;
  /** What the program has passed to `notify`, oldest first. */
  readonly notices: Notice[] = [];
  readonly #answers = new Map<number, (line: Line) => void>();
  #calls = READY;

  private constructor(program: Program) {
    this.program = program;
    createInterface(program.stdout).on("line", (text) => {
      if (!/^\{"(id|notice)":/.test(text) || !text.endsWith("}")) return void program.log.push(text);
      const line: Line = JSON.parse(text);
      if (line.id === undefined) this.notices.push(line.notice as Notice);
      else this.#answers.get(line.id)?.(line);
    });
  }

  /** Resolves when `program`, which has only just been spawned, has called `serve`. */
  static async of<Served extends Methods, Notice>(program: Program): Promise<Remote<Served, Notice>> {
    const remote = new Remote<Served, Notice>(program);
    await remote.#answer(READY, "its start");
    return remote;
  }

  async call<Name extends keyof Served & string>(
    method: Name,
    ...args: Parameters<Served[Name]>
  ): Promise<Awaited<ReturnType<Served[Name]>>> {
    const id = ++this.#calls;
    // JSON would turn an omitted last argument into null.
    const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
    this.program.stdin.write(`${JSON.stringify({ id, method, args: given })}\n`);
    return (await this.#answer(id, method)) as Awaited<ReturnType<Served[Name]>>;
  }

  async #answer(id: number, what: string): Promise<unknown> {
    const answer = new Promise<Line>((resolve) => this.#answers.set(id, resolve));
    const line = await Promise.race([answer, this.program.ended]);
    this.#answers.delete(id);
    if (typeof line !== "object") {
      const log = this.program.log.slice(-20).join("\n");
      throw new Error(`The process ended with ${line} before it was done with ${what}.\n${log}`);
    }
    if ("error" in line && line.error) throw Object.assign(new Error(line.error.message), { code: line.error.code });
    return "result" in line ? line.result : undefined;
  }
}
