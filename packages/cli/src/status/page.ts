import { formatEndpoint } from "@ariba/core";
import type { Inspection, NodeID } from "@ariba/node";
import { describeRoute, describeTime, labelOf, labelsOf, type Member, membersOf } from "../members.ts";
import { drawGraph } from "./graph.ts";
import { type Html, html } from "./html.ts";

interface Failure {
  readonly agoMs: number;
  readonly what: string;
  readonly cause: string;
}

export interface Snapshot {
  readonly spovnet: string;
  readonly inspection: Inspection;
  /** The warnings and errors of the log. */
  readonly logged: readonly Failure[];
}

const MAX_ROWS = 1000;
const MAX_FAILURES = 20;

export function drawPage(snapshot: Snapshot): Html {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${selfOf(snapshot.inspection)} in ${snapshot.spovnet}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<script type="module" src="live.js"></script>
<p role="alert" hidden>The node does not answer. This is what it last showed.</p>
<main>${drawContent(snapshot)}</main>
</html>`;
}

/** The part that is fetched again and again. */
export function drawContent({ spovnet, inspection, logged }: Snapshot): Html {
  const { state, node, overlay, endpoints, circuits, dht } = inspection;
  const members = membersOf(inspection);
  const label = labelsOf(members);
  const count = (route: Member["route"]): number => members.filter((member) => member.route === route).length;
  const figures = {
    "other members": members.length,
    direct: count("direct"),
    relayed: count("relayed"),
    "circuits carried": circuits.length,
    "DHT values": dht.values,
  };
  return html`<header>
    <h1><bdi>${selfOf(inspection)}</bdi> <small>in <bdi>${spovnet}</bdi></small></h1>
    <p>${state} · ${overlay ?? ""} · <code>${node ?? ""}</code></p>
    <p>${endpoints.map(formatEndpoint).join(" · ") || "listens nowhere"}</p>
    <ul>${Object.entries(figures).map(([what, figure]) => html`<li><b>${figure}</b> ${what}</li>`)}</ul>
  </header>
  ${drawGraph(
    selfOf(inspection),
    members,
    circuits.map(({ route }) => route),
  )}
  <h2>Recent failures</h2>
  ${drawFailures(inspection, logged, label)}
  <h2>Members</h2>
  ${overlay === "onehop" ? "" : html`<p>On this overlay a node knows only some of the members.</p>`}
  ${members.length === 0 ? html`<p>This node is alone.</p>` : drawMembers(members, label)}`;
}

const selfOf = ({ node, name }: Inspection): string => (node ? labelOf({ node, name: name ?? null }) : "a node");

function drawMembers(members: readonly Member[], label: (id: NodeID) => string): Html {
  const rows = members.slice(0, MAX_ROWS).map((member) => {
    const traffic = [member.bytesSent, member.bytesReceived].map((bytes) =>
      member.route === "none" ? "" : describeSize(bytes),
    );
    return html`<tr><th scope="row" title="${member.node}">${labelOf(member)}</th>
      <td><span class="${member.route}">${describeRoute(member, label)}</span>${member.whyNotDirect.map((why) => html`<small>${why}</small>`)}</td>
      ${[describeTime(member.rttMs), ...traffic].map((figure) => html`<td class="figure">${figure}</td>`)}
      <td><small>${member.endpoints.join(" ") || "private"}</small></td></tr>`;
  });
  return html`<table id="members"><thead><tr><th>Name</th><th>Route</th><th class="figure">Round trip</th>
    <th class="figure">Sent</th><th class="figure">Received</th><th>Listens on</th></tr></thead><tbody>${rows}</tbody></table>
    ${members.length > MAX_ROWS ? html`<p>${members.length - MAX_ROWS} more are not listed.</p>` : ""}`;
}

function drawFailures(
  { dialFailures, refusals }: Inspection,
  logged: readonly Failure[],
  label: (id: NodeID) => string,
): Html {
  const refused = refusals.map(({ agoMs, from, reason }) => ({ agoMs, what: `refused ${from}`, cause: reason }));
  const dials = dialFailures.map(({ agoMs, endpoint, remote, reason }) => ({
    agoMs,
    what: `dialling ${remote ? `${label(remote)} at ` : ""}${endpoint}`,
    cause: reason,
  }));
  const failures = [...refused, ...dials, ...logged].sort((a, b) => a.agoMs - b.agoMs).slice(0, MAX_FAILURES);
  if (failures.length === 0) return html`<p>None.</p>`;
  const rows = failures.map(
    ({ agoMs, what, cause }) =>
      html`<tr><td class="figure">${describeAge(agoMs)}</td><td>${what}</td><td>${cause}</td></tr>`,
  );
  return html`<table id="failures"><thead><tr><th class="figure">When</th><th>What</th><th>Cause</th></tr></thead><tbody>${rows}</tbody></table>`;
}

function describeSize(bytes: number): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${(bytes / 1000 ** step).toFixed(step === 0 ? 0 : 1)} ${["B", "kB", "MB", "GB", "TB"][step]}`;
}

function describeAge(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  if (seconds < 120) return `${seconds} s ago`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min ago` : `${Math.floor(seconds / 3600)} h ago`;
}
