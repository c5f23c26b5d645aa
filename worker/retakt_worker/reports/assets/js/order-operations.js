// An order's operations by day, under its line on the timeline.

import { h, name } from "./dom.js";
import { day, hoursOf, number } from "./format.js";
import { NO_STAGE } from "./work.js";

export function operationLines(order, plan, timeline) {
  const line = ({ operation, stage, rows }) =>
    h(
      "li.operation",
      {},
      h("span.step", {}, h("span.quiet", {}, operation), " ", stage ? name(stage) : h("i", {}, NO_STAGE)),
      h("span.days", {}, rows.length ? inWords(rows, plan.today) : h("span.quiet", {}, "earlier")),
      timeline.operation(rows),
    );
  const operations = plan.work.operations(order.order_id);
  return operations.length > 0 && h("ol.operations", { "aria-label": "Operations" }, operations.map(line));
}

/** Such as "4 Jan: 70 in 8 h". */
function inWords(rows, today) {
  const work = (row) => `${number(row.quantity)}${row.stage ? ` in ${hoursOf(row.hours)} h` : ""}`;
  return [...rows]
    .sort((a, b) => Date.parse(a.date) - Date.parse(b.date))
    .map((row) => [h("span", {}, h("span.quiet", {}, `${day(row.date, today)}: `), work(row)), " "]);
}
