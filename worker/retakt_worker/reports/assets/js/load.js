// Load against capacity: a row for each stage, a column for each working day.

import { Pager, choice } from "./controls.js";
import { byId, fill, h, name } from "./dom.js";
import { dayNumber, dayOfMonth, fullDay, month, number, short, sum, weekday } from "./format.js";
import { showWork } from "./work-list.js";

const FULL = 0.95;
const days = new Pager(byId("load-days"), 35, "days", draw);
const stages = new Pager(byId("load-stages"), 15, "stages", draw);
let schedule, today;
let unit = "Percent";

export function drawLoad(plan) {
  ({ schedule, today } = plan);
  draw();
}

function draw() {
  const [from, to] = days.bounds(schedule.dates.length);
  const dates = schedule.dates.slice(from, to);
  const rows = schedule.load.slice(...stages.bounds(schedule.load.length));
  const choose = (label) => () => {
    unit = label;
    draw();
  };
  fill(
    byId("load-unit"),
    ["Percent", "Hours"].map((label) => choice(label, label === unit, choose(label), label)),
  );
  const corner = h("th.stage", { scope: "col", rowspan: 2 }, "Stage");
  const average = h("th.average", { scope: "col", rowspan: 2 }, "Overall");
  fill(
    byId("load"),
    h(
      "table.load",
      {},
      h("thead", {}, h("tr", {}, corner, months(dates), average), h("tr", {}, dates.map(heading))),
      h("tbody", {}, rows.map((row) => stageRow(row, dates, from))),
    ),
  );
  const shown = unit === "Percent" ? "Percent of machine hours used" : "Machine hours used / available";
  const unusual = byId("load").querySelector("sup") && " ▾ less capacity than usual, ▴ more.";
  const begun = dates[0] < today && " ✓ has begun.";
  fill(byId("load-key"), `${shown}. Bold: 95% or more.`, unusual, begun, " Click a day for its work list.");
}

function months(dates) {
  const widths = new Map();
  for (const date of dates) widths.set(month(date), (widths.get(month(date)) ?? 0) + 1);
  return [...widths].map(([label, colspan]) =>
    h("th.month", { colspan, scope: "colgroup" }, colspan > 1 ? label : label.slice(0, 3)),
  );
}

function afterBreak(dates, index) {
  return index > 0 && dayNumber(dates[index]) - dayNumber(dates[index - 1]) > 1 ? "break" : "";
}

function heading(date, index, dates) {
  const begun = date < today && h("span", { title: "Has begun" }, "✓");
  const label = [h("small", {}, weekday(date).slice(0, 2)), begun, dayOfMonth(date)];
  return h(`th.${afterBreak(dates, index)}`, { scope: "col", abbr: fullDay(date) }, label);
}

function stageRow({ stage, hours, capacity }, dates, from) {
  const usual = commonest(capacity);
  const cells = dates.map((date, index) => {
    const [used, available] = [hours[from + index], capacity[from + index]];
    const title = `${stage}, ${fullDay(date)}: ${number(used)} of ${number(available)} hours`;
    const onclick = () => showWork(date, stage);
    return h(`td.${afterBreak(dates, index)}`, { title, onclick }, gauge(used, available, usual));
  });
  const overall = sum(capacity) ? `${percent(sum(hours) / sum(capacity))}%` : "–";
  const label = h("th.stage", { scope: "row", title: stage }, name(stage));
  return h("tr", {}, label, cells, h("td.average", {}, overall));
}

function gauge(used, available, usual) {
  if (!available) return h("div.gauge.off", {}, "off");
  const level = used / available;
  const mark = available !== usual && h("sup", {}, available < usual ? "▾" : "▴");
  const hours = (value) => (value < 10_000 ? number(value) : short(value));
  const text = unit === "Percent" ? percent(level) : [hours(used), h("small", {}, hours(available))];
  const state = level >= FULL ? "full" : used ? "" : "idle";
  return h(`div.gauge.${state}`, { style: { "--level": `${100 * level ** 2}%` } }, text, mark);
}

/** Rounded down, so that 100 means that nothing more fits. */
function percent(level) {
  return level > 0 && level < 0.01 ? "<1" : Math.floor(100 * level + 1e-9);
}

function commonest(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}
