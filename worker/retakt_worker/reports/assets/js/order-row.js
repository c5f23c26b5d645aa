// One order: a line on the timeline that unfolds into its details.

import { fill, h, name } from "./dom.js";
import { count, day, fullDay, number, sentence, span } from "./format.js";
import { operationLines } from "./order-operations.js";
import { daysLate } from "./plan.js";

/** `unfolded` is the set of ids whose details are open, which outlasts a redraw. */
export function orderRow(order, plan, timeline, unfolded) {
  const { order_id: id, product, quantity, runs, due } = order;
  const { today } = timeline;
  const ahead = runs.filter((run) => run.date >= today);
  const operations = h("div", {});
  const drawOperations = () => fill(operations, operationLines(order, plan, timeline));
  const details = h(
    "details",
    { open: unfolded.has(id) ? "" : undefined },
    h(
      "summary.order",
      { "data-key": id },
      h(
        "span.who",
        {},
        h("b.id", {}, name(id)),
        " ",
        h("span.quiet", { title: product }, `${number(quantity)} × `, name(product)),
      ),
      h(
        "span.dates",
        {},
        h("span", {}, runs.length > 0 && span(ahead.length ? ahead : runs, today)),
        " ",
        h("span.quiet", {}, `due ${day(due, today)}`),
      ),
      h("span.badges", {}, badges(order)),
      timeline.track(order),
      reasons(order),
    ),
    operations,
    facts(order, today),
  );
  if (details.open) drawOperations();
  details.addEventListener("toggle", () => {
    if (!details.open) return unfolded.delete(id);
    unfolded.add(id);
    drawOperations();
  });
  return h("li", {}, details);
}

function badges(order) {
  const badge = (tone, text) => h(`span.badge.${tone}`, {}, text);
  return [
    order.late && badge("bad", `${count(daysLate(order), "day")} late`),
    order.unplanned && badge("bad", "unplanned"),
    order.pin && !order.pin_ignored && badge("", "pinned"),
    order.change && order.change !== "same" && badge("accent", order.change),
  ];
}

function reasons(order) {
  const line = (tone, label, text) =>
    text && h("span.reason", {}, h(`b.${tone}`, {}, `${label}: `), name(sentence(text)));
  return [
    line("bad", "Why", order.late_reason?.text ?? order.reason),
    line("warn", "Freed", order.freed?.text),
    line("warn", "Pin ignored", order.pin_ignored?.text),
    line("warn", "Report ignored", order.report_ignored?.text),
  ];
}

function facts(order, today) {
  const listed = (runs) =>
    runs?.map((run) => `${span([run], today)}: ${number(run.quantity)}`).join(" · ");
  const { was } = order;
  const rows = {
    Product: order.product,
    Runs: listed(order.runs),
    "Runs before": listed(was?.runs),
    "Order before":
      order.change === "changed" &&
      was &&
      `${number(was.quantity)} × ${was.product}, due ${day(was.due, today)}`,
    Pin: listed(order.pin),
    Due: fullDay(order.due),
    "Material from": order.available && fullDay(order.available),
    "Customer order": order.customer_order,
    Delivered: order.delivered > 0 && number(order.delivered),
    "Made elsewhere": order.done_elsewhere > 0 && number(order.done_elsewhere),
    Routing: order.operations && "its own",
    Weight: order.weight && number(order.weight),
    "May be split over": order.max_periods && count(order.max_periods, "day"),
    Version: Number.isSafeInteger(order.version) && String(order.version),
  };
  const fact = ([label, text]) => text && h("div", {}, h("dt", {}, label), h("dd", {}, name(text)));
  return h("dl.facts", {}, Object.entries(rows).map(fact));
}
