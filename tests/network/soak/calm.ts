import { owedBroadcasts } from "../../support/traffic/broadcasts.ts";

const POLL_MS = 500;

/**
 * The end of a soak. The network is whole again, so all that each member does with the one before it has to work.
 * `call` reaches a member's `Workload`, and `report` brings the journal up to date.
 */
export async function probeInCalm(members, journal, { neighbors, sleep }) {
  const callAll = (method) => Promise.all(members.map((own, index) => own.call(method, members.at(index - 1).name)));
  await callAll("stop");
  for (const member of members) while ((await member.call("countNeighbors")) < neighbors) await sleep(POLL_MS);
  await callAll("probeLink");
  // By then whatever still hung on a broken path has failed.
  await sleep(journal.T + 2000);
  await callAll("probe");
  await callAll("readBack");
  // A broadcast that was missed holds up those after it for as long as members keep it.
  const keepMs = Math.max(3 * journal.T, 15_000);
  for (let ms = 0; ms < keepMs && owedBroadcasts(journal).length > 0; ms += POLL_MS) {
    await sleep(POLL_MS);
    for (const member of members) member.report();
  }
}
