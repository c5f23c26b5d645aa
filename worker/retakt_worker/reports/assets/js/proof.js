// What is proven of a schedule's lateness, in words. proof_text.py says the same.

import { count, number } from "./format.js";

export const isSteady = (solve) => (solve.cost ?? null) !== null;

/** A steady plan does not try to meet its bound, so the gap is a price and not a failure. */
export function priceOfSteadiness({ objective, bound }, weighted) {
  const more = objective > bound ? `at most ${number(objective - bound)} more` : "no more";
  return `${more} late than the fewest possible${weighted ? `, by weight (${number(objective)} in all)` : ""}`;
}

/** A headline, a note and a tone. */
export function proof({ solve, late, policy, max_earliness, orders }) {
  // Even the weight of an order that is on time counts: it may be why two light ones are late.
  const weighted = orders.some((order) => (order.weight ?? 1) !== 1);
  if (isSteady(solve)) {
    return ["Steady", late ? priceOfSteadiness(solve, weighted) : "no order is late", "good"];
  }
  if (solve.status === "optimal") {
    const claim = weighted ? "least late weight" : "fewest late orders";
    return ["Proven", late ? `${claim} under ${policy}` : "optimal", "good"];
  }
  if (solve.objective > solve.bound) {
    const best = `${number(solve.bound)} to ${number(solve.objective)}`;
    const note = weighted ? `late weight ${best}` : `the best has ${best} late`;
    return [`Gap of ${number(solve.objective - solve.bound)}`, `not proven: ${note}`, "warn"];
  }
  const days = count(max_earliness - solve.earliness_bound, "day");
  return [`Gap of ${days}`, "lateness is proven; less earliness may do", "warn"];
}
