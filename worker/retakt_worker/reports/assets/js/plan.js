// A revision in the shape that the panels read.

import { begins, byName, byText, dayNumber } from "./format.js";
import { Work } from "./work.js";

export const POLICIES = {
  REALL: "may move any order that is not under way",
  REMAT: "keeps the orders whose material is near",
  RENON: "keeps every unchanged order where it is",
};

/** What each filter keeps. */
const FILTERS = {
  All: () => true,
  Late: (order) => order.late,
  Unplanned: (order) => order.unplanned,
  Freed: (order) => order.freed,
  "Pin ignored": (order) => order.pin_ignored,
  "Report ignored": (order) => order.report_ignored,
  "In process": (order) => order.inProcess,
  Pinned: (order) => order.pin && !order.pin_ignored,
  New: (order) => order.change === "new",
  Changed: (order) => order.change === "changed",
  Moved: (order) => order.change === "moved",
};

/**
 * `previous` is the schedule of the revision before, where the reader has it.
 * `openFrom` is the first day that has not begun, where time has gone on since the revision,
 * and `running` the day that began last.
 */
export function planOf({ schedule, inventory, previous, openFrom, running }) {
  const today = openFrom > schedule.effective_from ? openFrom : schedule.effective_from;
  const was = new Map(previous?.orders.map((order) => [order.order_id, order]));
  const orders = [
    ...schedule.orders.map((order) => ({
      ...order,
      ...progress(order.runs.find((run) => run.date >= today), today),
      was: order.change === "same" ? undefined : was.get(order.order_id),
    })),
    ...schedule.unplanned.map((order) => ({ runs: [], ...order, unplanned: true })),
  ].sort(byUrgency);
  const groups = Object.entries(FILTERS).map(([label, keeps]) => [label, orders.filter(keeps)]);
  const products = new Set([...orders, ...inventory.products].map((row) => row.product));
  return {
    schedule,
    inventory,
    today,
    work: new Work(schedule),
    ...workDays(schedule, running),
    groups: Object.fromEntries(groups),
    products: [...products].sort(byName),
  };
}

/** `next` is the day on which an order's first unfinished run begins. */
const progress = (run, today) => run && { next: begins(run), inProcess: begins(run) < today };

/** The days that have work lists. Just after a cut-off, a revision is a day ahead of the clock. */
function workDays({ dates, dispatch }, clockDay) {
  const running = [clockDay, dispatch?.[0]?.date].filter(Boolean).sort().at(-1);
  const later = running ? dates.filter((date) => date > running) : dates;
  return { running, workDays: running ? [running, ...later] : later };
}

/** In calendar days, as the customer counts them. */
export const daysLate = (order) => dayNumber(order.runs.at(-1).date) - dayNumber(order.due);

function rank(order) {
  if (order.late) return 0;
  if (order.unplanned) return 1;
  if (order.freed || order.pin_ignored || order.report_ignored) return 2;
  return order.next ? 3 : 4;
}

/** Those that need a planner by due date, then the others as they run next, then those begun. */
function byUrgency(a, b) {
  return (
    rank(a) - rank(b) ||
    (rank(a) === 3 && byText(a.next, b.next)) ||
    byText(a.due, b.due) ||
    byName(a.order_id, b.order_id)
  );
}
