/** The child's side of `startChild`. The process ends with its parent. */
export function obey(commands: Record<string, (...args: never[]) => unknown>): void {
  process.on("disconnect", () => process.exit());
  process.on("message", async ({ id, command, args }) => {
    try {
      process.send?.({ id, value: await commands[command](...args) });
    } catch ({ code, message, stack }) {
      process.send?.({ id, error: { code, message, stack } });
    }
  });
}
