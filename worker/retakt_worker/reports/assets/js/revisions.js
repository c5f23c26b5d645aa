// A report's table of revisions, with the policies side by side, and its inventory over them all.

import { Chart, peaks } from "./chart.js";
import { byId, fill, h } from "./dom.js";
import { day, groupBy, number, share, sum } from "./format.js";
import { POLICIES } from "./plan.js";
import { isSteady, priceOfSteadiness } from "./proof.js";

const LINES = [
  { colour: "accent", form: "solid" },
  { colour: "amber", form: "dashed" },
  { colour: "ink", form: "dotted" },
];

const lateness = (late) => (late ? h("b.bad", {}, number(late)) : "0");

const isUnproven = ({ solve }) => solve.status !== "optimal" && !isSteady(solve);

function proof({ solve, weighted }) {
  const { status, objective, bound } = solve;
  if (isSteady(solve)) {
    const text = objective > bound ? `steady, ≤ ${number(objective - bound)} more` : "steady";
    return h("span", { title: priceOfSteadiness(solve, weighted) }, text);
  }
  if (status === "optimal") return "proven";
  return h("b.warn", {}, objective > bound ? `gap ${number(objective - bound)}` : "not proven");
}

const COLUMNS = {
  Open: { cell: (row) => number(row.open) },
  Late: { cell: (row) => lateness(row.late), total: (run) => lateness(run.ending_late) },
  "On time": { cell: (row) => (row.open ? share(row.open - row.late, row.open) : "–") },
  Moved: {
    cell: (row) => number(row.moved),
    total: (run) => number(sum(run.revisions.map((row) => row.moved))),
  },
  Solution: { cell: proof },
};

/** `current` is the row of the revision on show. `open(run, index)` shows another. */
export function drawRevisions(runs, current, open) {
  const labels = runs.length > 1 ? ["Late", "Moved"] : Object.keys(COLUMNS);
  const places = runs.map(({ revisions }) => groupBy(revisions.keys(), (index) => revisions[index].from));
  const dates = [...new Set(places.flatMap((place) => [...place.keys()]))].sort();

  function cells(run, index) {
    const row = run.revisions[index];
    if (!row) return h("td.first", { colspan: labels.length + 1 });
    const shared = {
      "aria-current": row === current,
      ...(row.detail && { onclick: () => open(run, index) }),
    };
    const title = `Show ${run.policy} revision ${row.revision}`;
    const button = h("button.text", { "data-key": title, "aria-label": title }, row.revision);
    const unproven = runs.length > 1 && isUnproven(row);
    return [
      h("td.first", shared, row.detail ? button : row.revision),
      labels.map((label) =>
        h("td", shared, COLUMNS[label].cell(row), unproven && label === "Late" && "*"),
      ),
    ];
  }

  /** A debounced replay has several revisions for one day. */
  function dayRows(date) {
    const indices = places.map((place) => place.get(date) ?? []);
    return Array.from({ length: Math.max(...indices.map((list) => list.length)) }, (_, nth) =>
      h(
        "tr",
        {},
        h("th", { scope: "row" }, day(date, dates[0])),
        runs.flatMap((run, n) => cells(run, indices[n][nth])),
      ),
    );
  }

  const body = h("tbody", {}, dates.map(dayRows));
  const box = byId("revisions");
  const scrolled = box.scrollTop;
  fill(box, h("table", {}, head(runs, labels), body, foot(runs, labels)));
  keepInView(box, body.querySelector('[aria-current="true"]').parentElement, scrolled);
  fill(byId("revisions-note"), notes(runs).join(" "));
}

function head(runs, labels) {
  const policy = ({ policy: id }) =>
    h("th.first.policy", { scope: "colgroup", colspan: labels.length + 1, title: POLICIES[id] }, id);
  const columns = () => [
    h("th.first", { scope: "col", abbr: "Revision" }, runs.length > 1 ? "Rev." : "Revision"),
    labels.map((label) => h("th", { scope: "col" }, label)),
  ];
  return h(
    "thead",
    {},
    runs.length > 1 && h("tr", {}, h("td", {}), runs.map(policy)),
    h("tr", {}, h("th", { scope: "col" }, "From"), runs.flatMap(columns)),
  );
}

function foot(runs, labels) {
  const totals = (run) => [
    h("td.first", {}),
    labels.map((label) => h("td", {}, COLUMNS[label].total?.(run))),
  ];
  return h("tfoot", {}, h("tr", {}, h("th", { scope: "row" }, "In all"), runs.flatMap(totals)));
}

/** Between the table's head and foot, which do not scroll. */
function keepInView(box, row, scrolled) {
  const { tHead, tFoot } = box.firstChild;
  const least = row.offsetTop + row.offsetHeight + tFoot.offsetHeight - box.clientHeight;
  box.scrollTop = Math.min(row.offsetTop - tHead.offsetHeight, Math.max(scrolled, least));
}

function notes(runs) {
  const rows = runs.flatMap((run) => run.revisions);
  return [
    "Choose a revision to see it below. In all, each order that ends late counts once.",
    runs.length > 1 && rows.some(isUnproven) && "* Not proven.",
    runs.length === 1 &&
      rows.some(({ solve }) => isSteady(solve) && solve.objective > solve.bound) &&
      "“≤ N more” means at most N more late than the fewest possible, by weight if orders have weights.",
    rows.some((row) => !row.detail) && "To keep this file small, some revisions have only a row.",
  ].filter(Boolean);
}

export function drawInventoryAsItWent(runs) {
  const dates = [...new Set(runs.flatMap((run) => Object.keys(run.inventory)))].sort();
  const values = runs.map((run) => dates.map((date) => run.inventory[date] ?? 0));
  const series = runs.map((run, n) => ({ label: run.policy, ...LINES[n % LINES.length] }));
  new Chart(byId("as-it-went"), "Total inventory", series).draw(dates, values, peaks(values));
}
