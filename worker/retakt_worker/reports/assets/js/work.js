// A revision's work by order, operation and day, as planning/dispatch.py derives it.

import { begins, groupBy } from "./format.js";

export const NO_STAGE = "outside or waiting";

/** For each day of an operation, how many working days it lies before the end of its run. */
const lagsOf = ({ lags, lag, periods }) => lags ?? Array.from({ length: periods }, (_, n) => lag + n);

export class Work {
  constructor(schedule) {
    const { dates, dispatch, routings } = schedule;
    // An unplanned order has runs if one of them is in process.
    const orders = [...schedule.orders, ...schedule.unplanned.filter((order) => order.runs)];
    this.dates = dates;
    this.places = new Map(dates.map((date, place) => [date, place]));
    this.orders = new Map(orders.map((order) => [order.order_id, order]));
    this.dispatch = dispatch;
    this.dispatchOf = groupBy(dispatch, (row) => row.order_id);
    const keyed = (key) =>
      new Map(routings.filter((r) => r[key] !== undefined).map((r) => [r[key], r.operations]));
    [this.routingById, this.routingByProduct] = [keyed("id"), keyed("product")];
    /** False for a revision of a release that did not publish routings. */
    this.known = routings.length > 0 || orders.length === 0;
  }

  /** The rows of one day that have a stage. */
  on(date) {
    if (!this.places.has(date)) return this.dispatch.filter((row) => row.date === date);
    const touches = (run) => begins(run) <= date && date <= run.date;
    return [...this.orders.values()]
      .filter((order) => order.runs.some(touches))
      .flatMap((order) => this.ahead(order))
      .filter((row) => row.date === date && row.stage !== undefined);
  }

  /** An order's operations in sequence, each with its `rows` from the running day on. */
  operations(orderId) {
    const order = this.orders.get(orderId);
    const rows = [...(this.dispatchOf.get(orderId) ?? []), ...(order ? this.ahead(order) : [])];
    const steps = order ? this.openRuns(order).flatMap((run) => this.routing(order, run)) : [];
    // A run in process keeps its routing, so one number may have two stages.
    const key = ({ operation, stage }) => `${operation} ${stage ?? ""}`;
    const rowsOf = groupBy(rows, key);
    return [...groupBy([...steps, ...rows], key)]
      .map(([id, [{ operation, stage }]]) => ({ operation, stage, rows: rowsOf.get(id) ?? [] }))
      .sort((a, b) => a.operation - b.operation);
  }

  openRuns(order) {
    return order.runs.filter((run) => this.places.has(run.date));
  }

  routing(order, run) {
    const own = run.routing !== undefined;
    return (own ? this.routingById.get(run.routing) : this.routingByProduct.get(order.product)) ?? [];
  }

  /** From the revision's first day on. Runs that share an operation and a day are added up. */
  ahead(order) {
    const { order_id, product } = order;
    const rows = new Map();
    for (const run of this.openRuns(order)) {
      for (const step of this.routing(order, run)) {
        const { operation, stage, periods, seconds, setup } = step;
        const hours = (seconds * run.quantity + (run.setup ? setup : 0)) / periods / 3600;
        const places = lagsOf(step).map((lag) => this.places.get(run.date) - lag);
        for (const place of places.filter((place) => place >= 0)) {
          const [key, date] = [`${place} ${operation} ${stage ?? ""}`, this.dates[place]];
          const row = rows.get(key) ?? { order_id, product, operation, stage, date, quantity: 0, hours: 0 };
          row.quantity += run.quantity;
          row.hours += hours;
          rows.set(key, row);
        }
      }
    }
    return [...rows.values()];
  }
}
