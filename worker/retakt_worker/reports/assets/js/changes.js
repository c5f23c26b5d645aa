// What the revision changed.

import { byId, fill, h, name } from "./dom.js";
import { number } from "./format.js";
import { showOrders } from "./orders.js";

const SAMPLE = 5;
const MOST_REMOVED = 2000;

export function drawChanges({ schedule, groups }) {
  const removed = (reason) => schedule.removed.filter((order) => order.reason === reason);
  const rows = [
    ...["New", "Changed", "Moved"].map((filter) => openRow(filter, groups[filter])),
    removedRow("Cancelled", removed("cancelled")),
    removedRow("Finished", removed("finished")),
  ].filter(Boolean);
  fill(byId("changes-title"), `What revision ${schedule.revision} changed`);
  fill(
    byId("changes"),
    rows.length ? h("dl.changes", {}, rows) : h("p.quiet", {}, "No planned order changed."),
  );
}

function row(label, orders, ...content) {
  const term = h("dt", {}, h("b", {}, number(orders.length)), ` ${label.toLowerCase()}`);
  return orders.length > 0 && h("div", {}, term, h("dd", {}, ...content));
}

function openRow(filter, orders) {
  const link = (key, label, wanted) =>
    h("button.text", { "data-key": key, onclick: () => showOrders(wanted) }, label);
  return row(
    filter,
    orders,
    orders
      .slice(0, SAMPLE)
      .map(({ order_id: id }) => link(`order ${id}`, name(id), { filter, search: id })),
    orders.length > SAMPLE && link(filter, `${number(orders.length - SAMPLE)} more`, { filter }),
  );
}

/** These are not in the list of orders any more, so they unfold here. */
function removedRow(label, orders) {
  const ids = (from, to) => orders.slice(from, to).map((order) => name(order.order_id));
  const rest = h(
    "details",
    {},
    h("summary", { "data-key": label }, `${number(orders.length - SAMPLE)} more`),
    h("p", {}, ids(SAMPLE, MOST_REMOVED), orders.length > MOST_REMOVED && "…"),
  );
  return row(label, orders, ids(0, SAMPLE), orders.length > SAMPLE && rest);
}
