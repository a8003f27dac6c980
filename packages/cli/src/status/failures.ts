// The page's lists of what went wrong. Refusals have their own, so that other failures cannot push them out of view.
import { type Inspection, NodeID } from "@ariba/node";
import { describeCount, drawId, drawName, type Html, html } from "./html.ts";

/** A warning or an error in the log. */
export interface Problem {
  readonly number: number;
  readonly agoMs: number;
  readonly text: string;
}

interface Failure {
  /** Stays the same from one update of the page to the next. */
  readonly key: string;
  readonly what: Html;
  readonly reason: string;
  readonly count: number;
  readonly agoMs: number;
}

export function drawRefusals({ refusals }: Inspection): Html {
  const failures = refusals.map(({ from, name, ...rest }) => ({
    ...rest,
    key: JSON.stringify([from, name, rest.reason]),
    what: html`${name === undefined ? "" : drawName(name)} ${NodeID.is(from) ? drawId(from) : html`<small>from ${from}</small>`}`,
  }));
  return drawList("refusals", "Refused by this node", "Who it says it is", failures);
}

export function drawFailures({ dialFailures }: Inspection, logged: readonly Problem[]): Html {
  const dials = dialFailures.map(({ endpoint, remote, name, ...rest }) => {
    const who = name === undefined ? (remote ? drawId(remote) : "") : drawName(name);
    const where = remote && !endpoint.startsWith("through ") ? `at ${endpoint}` : endpoint;
    return { ...rest, key: `${endpoint} ${remote} ${rest.code}`, what: html`dialling ${who} <small>${where}</small>` };
  });
  const warnings = logged.map(({ number, agoMs, text }) => ({
    key: String(number),
    what: html`warning`,
    reason: text,
    count: 1,
    agoMs,
  }));
  return drawList("failures", "Recent failures", "What", [...dials, ...warnings]);
}

function drawList(id: string, title: string, subject: string, failures: readonly Failure[]): Html {
  const rows = failures
    .toSorted((a, b) => a.agoMs - b.agoMs)
    .map(
      ({ key, what, reason, count, agoMs }) =>
        html`<tr data-key="${key}"><th scope="row">${what}</th><td class="cause">${reason}</td><td class="figure">${describeCount(count)} ×</td><td class="figure">${describeAge(agoMs)}</td></tr>`,
    );
  const table = html`<table><thead><tr><th>${subject}</th><th class="cause">Cause</th><th class="figure">How often</th><th class="figure">Last</th></tr></thead><tbody>${rows}</tbody></table>`;
  return html`<section id="${id}"><h2>${title}</h2>${rows.length > 0 ? table : html`<p>None.</p>`}</section>`;
}

function describeAge(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  if (seconds < 120) return `${seconds} s ago`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min ago` : `${Math.floor(seconds / 3600)} h ago`;
}
