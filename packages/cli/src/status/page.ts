import { formatEndpoint } from "@ariba/core";
import { type Inspection, matcherOf, type NodeID } from "@ariba/node";
import { conditionOf, describeRoute, describeTime, labelsOf, leavesOf, type Member, membersOf } from "../members.ts";
import { drawFailures, drawRefusals, type Problem } from "./failures.ts";
import { drawGraph } from "./graph.ts";
import { describeCount, drawId, drawName, type Html, html, shorten } from "./html.ts";

export interface Snapshot {
  /** It lists only the leaves that are to be shown. */
  readonly inspection: Inspection;
  readonly logged: readonly Problem[];
  /** A part of a name, or the start of an id. */
  readonly filter: string;
}

interface Table {
  readonly id: string;
  readonly title: string;
  readonly shown: readonly Member[];
  /** How many there are, and how many of those pass the filter. */
  readonly total: number;
  readonly matching: number;
  readonly note: string;
  /** The last column. */
  readonly detail: readonly [heading: string, of: (member: Member) => string];
}

/** Of members, and of leaves. The filter finds the rest. */
export const MAX_ROWS = 100;
const MAX_RELAY_LABEL = 24;
/** A member that listens on every interface also lists these, which only take room beside its other endpoints. */
const LOOPBACK = /^\w+:\/\/(127\.0\.0\.1|\[::1\]):/;

export function drawPage(snapshot: Snapshot): Html {
  const { spovnetName } = snapshot.inspection;
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${selfOf(snapshot.inspection)}${spovnetName === undefined ? "" : ` in ${spovnetName}`}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<script type="module" src="live.js"></script>
<p role="alert" hidden>The node does not answer. This is what it showed at <time></time>.</p>
<main>${drawContent(snapshot)}</main>
</html>`;
}

/** The part that is fetched again and again. The script knows an element that stays by its `id` or `data-key`. */
export function drawContent({ inspection, logged, filter }: Snapshot): Html {
  const members = membersOf(inspection);
  const labels = labelsOf(members);
  const label = (node: NodeID): string => shorten(labels(node), MAX_RELAY_LABEL);
  const routes = inspection.circuits.map(({ route }) => route);
  const tables = [
    memberTable(inspection, members, filter),
    ...(inspection.totals.leaves > 0 ? [leafTable(inspection)] : []),
  ];
  return html`${drawHeader(inspection)}
  <div id="overview">${drawFigures(inspection, members)}${drawGraph(selfOf(inspection), members, routes, inspection.totals.leaves)}</div>
  <form id="filter" role="search"><input type="search" name="q" value="${filter}" placeholder="Filter by name or id" aria-label="Filter by name or id" autocomplete="off" autocapitalize="off" spellcheck="false"></form>
  <div id="nodes">${tables.map((table) => drawTable(table, label))}</div>
  ${drawRefusals(inspection)}
  ${drawFailures(inspection, logged)}`;
}

const selfOf = ({ node, name }: Inspection): string => name ?? (node ? "unnamed" : "a node");

function drawHeader(inspection: Inspection): Html {
  const { state, node, spovnetName, overlay, endpoints, leaf } = inspection;
  const facts = [
    leaf ? "leaf" : overlay,
    ...(endpoints.length > 0 ? endpoints.map(formatEndpoint) : ["listens nowhere"]),
  ];
  return html`<header>
    <h1>${drawName(selfOf(inspection))} <small>${spovnetName === undefined ? "" : html`in ${drawName(spovnetName)}`}</small></h1>
    <p>${node ? drawId(node) : ""}</p>
    <p><b class="state ${state}">${state}</b> ${facts.filter(Boolean).join(" · ")}</p>
  </header>`;
}

function drawFigures(inspection: Inspection, members: readonly Member[]): Html {
  const { leaf, neighbors, totals, circuits, dht, refusalCounts } = inspection;
  const count = (condition: string): number => members.filter((member) => conditionOf(member) === condition).length;
  const figure = (what: string, value: number, target?: string, isTrouble = false): Html => {
    const text = html`<b>${describeCount(value)}</b> ${what}`;
    return html`<li class="${isTrouble && value > 0 ? "silent" : ""}">${target && value > 0 ? html`<a href="#${target}">${text}</a>` : text}</li>`;
  };
  const refusals = Object.values(refusalCounts).reduce((sum, each) => sum + each, 0);
  const work = [figure("circuits carried", circuits.length), figure("DHT values", dht.values)];
  return html`<ul>
    ${leaf ? figure("homes", neighbors.length, "members") : figure("other members", members.length, "members")}
    ${figure("leaves", totals.leaves, "leaves")}
    ${figure("direct members", count("direct"))}
    ${figure("relayed members", count("relayed"))}
    ${figure("not answering", count("silent") + totals.silentLeaves, "nodes", true)}
    ${figure("refusals", refusals, "refusals", true)}
    ${leaf ? "" : work}
  </ul>`;
}

function memberTable(
  { leaf, overlay, neighbors, totals }: Inspection,
  members: readonly Member[],
  filter: string,
): Table {
  const matching = members.filter(matcherOf(filter));
  // Those in trouble always get a row.
  const byUrgency = matching.toSorted((a, b) => Number(b.state === "silent") - Number(a.state === "silent"));
  const chosen = new Set(byUrgency.slice(0, MAX_ROWS));
  const shown = matching.filter((member) => chosen.has(member));
  const table = { id: "members", shown, total: members.length, matching: matching.length };
  const listensOn = ({ endpoints }: Member): string =>
    endpoints.filter((each) => !LOOPBACK.test(each)).join(" ") || endpoints.join(" ") || "private";
  if (!leaf) {
    const partial = overlay && overlay !== "onehop" ? "On this overlay a node knows only some of the members." : "";
    const none = totals.leaves > 0 ? "There is no other member." : "This node is alone.";
    const note = members.length === 0 ? none : partial;
    return { ...table, title: "Members", note, detail: ["Listens on", listensOn] };
  }
  const homes = new Set(neighbors.map(({ node }) => node));
  return {
    ...table,
    title: "Homes and other members",
    note: homes.size === 0 ? "This leaf has no home." : "A leaf knows its homes, and whom it talks to.",
    detail: ["Role", (member) => `${homes.has(member.node) ? "home" : "member"} · ${listensOn(member)}`],
  };
}

function leafTable(inspection: Inspection): Table {
  const { leaves, leavesAtHome, matchingLeaves } = inspection.totals;
  const atHome = new Set(inspection.leaves.filter((leaf) => leaf.atHome).map(({ node }) => node));
  return {
    id: "leaves",
    title: "Leaves",
    shown: leavesOf(inspection),
    total: leaves,
    matching: matchingLeaves,
    note: leavesAtHome === leaves ? "" : `This node is a home to ${describeCount(leavesAtHome)} of them.`,
    detail: ["Home", ({ node }) => (atHome.has(node) ? "at home here" : "at home elsewhere")],
  };
}

function drawTable(table: Table, label: (id: NodeID) => string): Html {
  const { id, title, shown, total, matching, detail } = table;
  const notes = [
    table.note,
    matching < total ? `${describeCount(matching)} ${matching === 1 ? "matches" : "match"} the filter.` : "",
    shown.length < matching ? `${shown.length} are listed. The filter finds the others.` : "",
  ];
  const rows = shown.map((member) => drawRow(member, label, detail[1](member)));
  const list = html`<table><thead><tr><th>Name and id</th><th>Route</th><th class="figure">Round trip</th><th class="figure">Sent</th><th class="figure">Received</th><th>${detail[0]}</th></tr></thead><tbody>${rows}</tbody></table>`;
  return html`<section id="${id}"><h2>${title} <small>${describeCount(total)}</small></h2><p>${notes.join(" ").trim()}</p>${rows.length > 0 ? list : ""}</section>`;
}

function drawRow(member: Member, label: (id: NodeID) => string, detail: string): Html {
  const { node, name, state, whyNotDirect } = member;
  const figures = {
    rtt: describeTime(member.rttMs),
    sent: describeSize(member.bytesSent),
    received: describeSize(member.bytesReceived),
  };
  const cells = Object.entries(figures).map(
    ([kind, text]) => html`<td class="figure ${kind}">${state === "connected" ? text : ""}</td>`,
  );
  return html`<tr data-key="${node}"><th scope="row">${name === null ? html`<i>unnamed</i>` : drawName(name)}${drawId(node)}</th><td class="route"><span class="${conditionOf(member)}">${describeRoute(member, label)}</span>${whyNotDirect.map((why) => html`<small>${why}</small>`)}</td>${cells}<td><small>${detail}</small></td></tr>`;
}

function describeSize(bytes: number): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${(bytes / 1000 ** step).toFixed(step === 0 ? 0 : 1)} ${["B", "kB", "MB", "GB", "TB"][step]}`;
}
