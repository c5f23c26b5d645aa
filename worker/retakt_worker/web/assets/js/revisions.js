// A report's table of revisions, and its inventory over all of them.

import { Chart, peaks } from "./chart.js";
import { choice } from "./controls.js";
import { byId, fill, h } from "./dom.js";
import { day, number, share } from "./format.js";

const COLUMNS = ["Revision", "From", "Open", "Late", "On time", "Moved", "Solution"];
const LINES = [
  { colour: "accent", form: "solid" },
  { colour: "amber", form: "dashed" },
  { colour: "ink", form: "dotted" },
];

/** `open(run, index)` shows another revision. */
export function drawRevisions(runs, run, index, open) {
  const sameDay = (other) =>
    other.revisions.findLastIndex((row) => row.detail && row.from <= run.revisions[index].from);
  const policyButton = (other) =>
    choice(other.policy, other === run, () => open(other, Math.max(0, sameDay(other))), other.policy);
  fill(byId("policies"), runs.length > 1 && runs.map(policyButton));

  const rows = run.revisions.map((row, n) => revisionRow(row, n === index, () => open(run, n)));
  const head = h("tr", {}, COLUMNS.map((label) => h("th", { scope: "col" }, label)));
  const box = byId("revisions");
  const scrolled = box.scrollTop;
  fill(box, h("table", {}, h("thead", {}, head), h("tbody", {}, rows)));
  const { offsetTop: top, offsetHeight: height } = rows[index];
  box.scrollTop = Math.min(top - height, Math.max(scrolled, top + height - box.clientHeight));

  const brief = run.revisions.some((row) => !row.detail);
  const note = "To keep this file small, some earlier revisions have only their row here.";
  fill(byId("revisions-note"), brief && note);
}

function revisionRow({ revision, from, open, late, moved, solve, detail }, current, onclick) {
  const label = { "data-key": revision, "aria-label": `Show revision ${revision}` };
  const gap = solve.objective - solve.bound;
  const cells = [
    day(from),
    number(open),
    late ? h("b.bad", {}, number(late)) : "0",
    open ? share(open - late, open) : "–",
    number(moved),
    solve.status === "optimal" ? "proven" : h("b.warn", {}, gap ? `gap ${gap}` : "not proven"),
  ];
  return h(
    "tr",
    { "aria-current": current, ...(detail && { onclick }) },
    h("th", { scope: "row" }, detail ? h("button.text", label, revision) : revision),
    cells.map((cell) => h("td", {}, cell)),
  );
}

export function drawInventoryAsItWent(runs) {
  const dates = [...new Set(runs.flatMap((run) => Object.keys(run.inventory)))].sort();
  const values = runs.map((run) => dates.map((date) => run.inventory[date] ?? 0));
  const series = runs.map((run, n) => ({ label: run.policy, ...LINES[n % LINES.length] }));
  new Chart(byId("as-it-went"), "Total inventory", series).draw(dates, values, peaks(values));
}
