// The figures at the top.

import { byId, fill, h } from "./dom.js";
import { count, number, share } from "./format.js";
import { showOrders } from "./orders.js";
import { daysLate } from "./plan.js";
import { proof } from "./proof.js";

const freshness = h("div.tile", { id: "freshness" });

function face(label, value, note, tone = "") {
  return [
    h("span.label", {}, label),
    h(`strong.${tone}`, {}, value),
    h("span.quiet", {}, note),
  ];
}

/** A tile that leads to the orders that it counts. */
function lead(id, filter, ...content) {
  const onclick = () => showOrders({ filter });
  return h("button.tile", { id, "data-key": id, onclick }, face(...content));
}

export function drawGlance({ schedule, groups }) {
  const [open, late, unplanned] = [schedule.orders.length, schedule.late, groups.Unplanned.length];
  const level = open ? share(open - late, open) : "–";
  const orders = `${number(open)} ${unplanned ? "planned " : ""}order${open === 1 ? "" : "s"}`;
  const onTime = open ? `${number(open - late)} of ${orders} on time` : "no order is planned";
  const worst = groups.Late.reduce((most, order) => Math.max(most, daysLate(order)), 0);
  const lateNote = unplanned
    ? h("b.bad", {}, `and ${number(unplanned)} that cannot be made`)
    : late ? `by ${late > 1 ? "up to " : ""}${count(worst, "day")}` : "every due date is met";
  const changes = `${number(groups.New.length)}\u00a0new, ${number(groups.Changed.length)}\u00a0changed`;
  const trouble = late ? "Late" : unplanned ? "Unplanned" : "All";
  fill(
    byId("glance"),
    h("div.tile", { id: "service-level" }, face("Service level", level, onTime)),
    lead("late", trouble, "Late orders", number(late), lateNote, late ? "bad" : ""),
    lead("moved", "Moved", "Orders moved", number(groups.Moved.length), changes),
    h("div.tile", { id: "proof" }, face("Solution", ...proof(schedule))),
    freshness,
  );
}

export function drawFreshness(...content) {
  fill(freshness, face(...content));
}
