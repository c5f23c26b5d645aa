// The calendar axis of the orders, and one order's marks on it.

import { h } from "./dom.js";
import { count, dateOf, day, dayNumber, fullDay, short } from "./format.js";

const WHOLE_PLAN_DAYS = 70;
const PAST_DAYS = 5;
const LEAST_DAYS = 10;
const LABELS = 8;

export class Timeline {
  /** A short plan is shown whole. Of a long one, the part in which these orders lie. */
  constructor({ schedule, today }, orders) {
    this.today = today;
    this.working = new Set(schedule.dates);
    const [now, end] = [dayNumber(today), dayNumber(schedule.horizon_end)];
    const marks = orders
      .filter((order) => !order.unplanned)
      .flatMap((order) => [order.due, order.runs[0].date, order.runs.at(-1).date].map(dayNumber));
    if (end - now <= WHOLE_PLAN_DAYS || !marks.length) marks.push(now, end);
    this.first = Math.max(now - PAST_DAYS, Math.min(...marks));
    this.days = Math.max(LEAST_DAYS, Math.max(...marks) - this.first + 1);
    this.end = end;
  }

  /** How far along the axis a day begins, in percent. */
  at(dayNumber) {
    return (100 * (dayNumber - this.first)) / this.days;
  }

  shows(date) {
    return dayNumber(date) >= this.first && dayNumber(date) < this.first + this.days;
  }

  labels() {
    const least = this.days / LABELS;
    const step = least <= 3 ? Math.ceil(least) : 7 * Math.ceil(least / 7);
    const labels = [];
    for (let offset = 0; offset < this.days * 0.94; offset += step) {
      const style = { left: `${this.at(this.first + offset)}%` };
      labels.push(h("span", { style }, day(dateOf(this.first + offset), this.today)));
    }
    return labels;
  }

  /** A CSS image that shades the past and the days off. */
  shading() {
    const stops = ["transparent 0"];
    for (let n = this.first; n < this.first + this.days; n++) {
      const off = n <= this.end && !this.working.has(dateOf(n));
      if (off && (dateOf(n) < this.today || this.days <= 2 * WHOLE_PLAN_DAYS)) {
        const [from, to] = [`${this.at(n)}%`, `${this.at(n + 1)}%`];
        stops.push(`transparent ${from}, var(--shade) ${from} ${to}, transparent ${to}`);
      }
    }
    return `linear-gradient(90deg, ${stops.join(", ")}, transparent 100%)`;
  }

  track(order) {
    const dates = new Set(order.runs.map((run) => run.date));
    const left = order.was?.runs.filter((run) => !dates.has(run.date)) ?? [];
    const state = ({ date }) => (date < this.today ? "past" : date > order.due ? "late" : "");
    const visible = (run) => this.shows(run.date);
    return h(
      "span.track",
      { "aria-hidden": true },
      !order.unplanned && [
        this.tie(order),
        left.filter(visible).map((run) => this.run(run, "was")),
        order.runs.filter(visible).map((run) => this.run(run, state(run))),
        this.due(order),
      ],
    );
  }

  run({ date, quantity }, state) {
    const style = { left: `${this.at(dayNumber(date))}%`, width: `${100 / this.days}%` };
    const title = `${state === "was" ? "Was " : ""}${fullDay(date)}: ${count(quantity, "unit")}`;
    return h(`i.run.${state}`, { style, title }, h("span", {}, short(quantity)));
  }

  /** An order is on time up to the end of its due day. */
  dueAt(order) {
    return Math.max(0, Math.min(100, this.at(dayNumber(order.due) + 1)));
  }

  due(order) {
    const style = { left: `${this.dueAt(order)}%` };
    return h("i.due", { style, title: `Due ${fullDay(order.due)}` });
  }

  /** The line between the last run and the due date. */
  tie(order) {
    const ends = [this.at(dayNumber(order.runs.at(-1).date) + 0.5), this.dueAt(order)];
    const style = { left: `${Math.min(...ends)}%`, width: `${Math.abs(ends[1] - ends[0])}%` };
    return h(`i.tie.${order.late ? "late" : ""}`, { style });
  }
}
