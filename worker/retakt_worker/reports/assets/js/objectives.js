// The objectives side by side: a table, and a plot of late weight against moves.

import { byId, fill, h } from "./dom.js";
import { number, short } from "./format.js";

const COLUMNS = {
  "Late orders": "late",
  "Late weight": "late_weight",
  "Days late": "days_late",
  Moves: "moves",
};
/** Points that are nearer than this on both axes, in percent, share a label. */
const NEAR = { x: 14, y: 9 };

const isSteady = (row) => row.late_cost !== null;
const title = (row) => (isSteady(row) ? `steady, late_cost ${row.late_cost}` : "fewest_late");

export function drawObjectives(objectives, policy) {
  byId("objectives").hidden = false;
  fill(byId("objectives-title"), `Objectives, under ${policy}`);
  fill(byId("objectives-table"), table(objectives));
  fill(byId("objectives-plot"), plot(objectives));
}

function table(objectives) {
  const heading = (label) => h("th", { scope: "col" }, label);
  const line = (row) =>
    h(
      "tr",
      { "aria-current": row.current },
      h("th", { scope: "row" }, title(row)),
      Object.values(COLUMNS).map((key) => h("td", {}, number(row.outcome[key]))),
    );
  return h(
    "table",
    {},
    h("thead", {}, h("tr", {}, ["Objective", ...Object.keys(COLUMNS)].map(heading))),
    h("tbody", {}, objectives.map(line)),
  );
}

/** Round, whole ticks around the values, and a value's place among them in percent. */
function scale(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max(1, (most - least) / 4);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(least / step);
  const steps = Math.max(1, Math.ceil(most / step) - first);
  return {
    ticks: Array.from({ length: steps + 1 }, (_, n) => (first + n) * step),
    at: (value) => (100 * (value / step - first)) / steps,
  };
}

function plot(objectives) {
  const across = scale(objectives.map((row) => row.outcome.moves));
  const up = scale(objectives.map((row) => row.outcome.late_weight));
  const points = objectives.map((row) => ({
    row,
    x: across.at(row.outcome.moves),
    y: up.at(row.outcome.late_weight),
  }));
  const tick = (value) => (value < 100_000 ? number(value) : short(value));
  return [
    h("p.note", {}, "Late weight"),
    h(
      "div.scatter",
      { role: "img", "aria-label": "Late weight against moves. The table has the figures." },
      up.ticks.map((y) => h("span.level", { style: { bottom: `${up.at(y)}%` } }, tick(y))),
      across.ticks.map((x) => h("span.tick", { style: { left: `${across.at(x)}%` } }, tick(x))),
      points.map(dot),
      clusters(points).map(label),
    ),
    h("p.note.across", {}, "Moves"),
  ];
}

const place = ({ x, y }) => ({ left: `${x}%`, bottom: `${y}%` });

function dot(point) {
  const { row } = point;
  const figures = `late weight ${number(row.outcome.late_weight)}, ${number(row.outcome.moves)} moved`;
  const kind = `${isSteady(row) ? "" : "fewest"}.${row.current ? "current" : ""}`;
  return h(`i.dot.${kind}`, { style: place(point), title: `${title(row)}: ${figures}` });
}

function clusters(points) {
  const found = [];
  for (const point of points) {
    const near = ([{ x, y }]) => Math.abs(x - point.x) < NEAR.x && Math.abs(y - point.y) < NEAR.y;
    const cluster = found.find(near);
    if (cluster) cluster.push(point);
    else found.push([point]);
  }
  return found;
}

function label(cluster) {
  const names = cluster.map(({ row }) => (isSteady(row) ? row.late_cost : "fewest_late"));
  const toTheLeft = cluster[0].x > 60;
  const x = (toTheLeft ? Math.min : Math.max)(...cluster.map((point) => point.x));
  const style = place({ x, y: cluster[0].y });
  return h(`b.${toTheLeft ? "left" : ""}`, { style }, names.join(", "));
}
