// Starts pingpong on each of three config files in turn, waits until each has a pong from both others, and stops them
// in the same order. Prints as JSON the lines and the exit status of each.
import { startPingPong } from "./pingpong.ts";

const nodes = [];
for (const file of process.argv.slice(2)) {
  const program = startPingPong(file);
  const [, name] = await program.line(/^(\S+) is in spovnet/);
  nodes.push({ name, program });
}
for (const { name, program } of nodes) {
  for (const other of nodes) if (other.name !== name) await program.line(new RegExp(`^pong from ${other.name} `));
}
const statuses = [];
for (const [index, { name, program }] of nodes.entries()) {
  statuses.push(await program.pressEnter());
  for (const staying of nodes.slice(index + 1)) await staying.program.line(new RegExp(`^${name} left$`));
}
console.log(JSON.stringify({ lines: nodes.map(({ program }) => program.lines), statuses }));
