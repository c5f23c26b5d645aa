// The figures at the top.

import { byId, fill, h } from "./dom.js";
import { count, number, share } from "./format.js";
import { showOrders } from "./orders.js";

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
  const onTime = open ? `${number(open - late)} of ${number(open)} on time` : "no order to make";
  const lateNote = unplanned
    ? h("b.bad", {}, `and ${number(unplanned)} that cannot be made`)
    : late ? "see why" : "every due date is met";
  const changes = `${number(groups.New.length)} new, ${number(groups.Changed.length)} changed`;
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

function proof({ solve, late, max_earliness }) {
  if (solve.status === "optimal") {
    const claim = solve.objective === late ? "no plan has fewer late" : "least late weight";
    return ["Proven", late ? claim : "optimal", "good"];
  }
  if (solve.objective > solve.bound) {
    const least = solve.objective === late ? "must be late" : "of late weight";
    return [
      `Gap of ${number(solve.objective - solve.bound)}`,
      `not proven; at least ${number(solve.bound)} ${least}`,
      "warn",
    ];
  }
  const least = `${number(solve.earliness_bound)} to ${count(max_earliness, "day")}`;
  return ["Lateness proven", `the least earliness is not: ${least}`, "warn"];
}
