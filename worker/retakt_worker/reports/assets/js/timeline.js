// The calendar axis of the orders, and one order's marks on it.

import { h } from "./dom.js";
import { count, dateOf, day, dayNumber, dayOfMonth, firstDay, fullDay, hoursOf, month, shortest, weekday } from "./format.js";

const WHOLE_PLAN_DAYS = 30;
const SHADED_DAYS = 140;
const PAST_DAYS = 5;
const LEAST_DAYS = 10;
const LABELS = 8;
const DAILY_DAYS = 36;

export class Timeline {
  /** A short plan is shown whole. Of a long one, the part in which these orders lie. */
  constructor({ schedule, today }, orders) {
    this.today = today;
    this.working = new Set(schedule.dates);
    const [now, end] = [dayNumber(today), dayNumber(schedule.horizon_end)];
    const marks = orders
      .filter((order) => !order.unplanned)
      .flatMap((order) => [order.due, firstDay(order.runs), order.runs.at(-1).date].map(dayNumber));
    if (end - now <= WHOLE_PLAN_DAYS || !marks.length) marks.push(Math.min(now, end), end);
    this.first = Math.max(dayNumber(schedule.effective_from) - PAST_DAYS, Math.min(...marks));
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

  /** A label for each day where there is room, and otherwise a few. The style sheet chooses. */
  axis() {
    const least = this.days / LABELS;
    const step = least <= 3 ? Math.ceil(least) : 7 * Math.ceil(least / 7);
    const label = (offset, ...text) =>
      h("span", { style: { left: `${this.at(this.first + offset)}%` } }, ...text);
    const date = (offset) => dateOf(this.first + offset);
    const offsets = [...Array(this.days).keys()];
    const few = offsets
      .filter((offset) => offset % step === 0 && offset < this.days * 0.9)
      .map((offset) => label(offset, day(date(offset), this.today)));
    const daily = (offset) =>
      label(offset, h("small", {}, weekday(date(offset))[0]), dayOfMonth(date(offset)));
    const months = offsets
      .filter((offset) => (offset ? dayOfMonth(date(offset)) === 1 : dayOfMonth(date(2)) > 2))
      .map((offset) => label(offset, month(date(offset)).slice(0, 3)));
    const style = { "--day": `${100 / this.days}%` };
    return [
      h("p", {}, "Order"),
      h("p", {}, "Runs"),
      this.days <= DAILY_DAYS && h("div.daily", { style }, h("b", {}, months), offsets.map(daily)),
      h("div.few", {}, few),
    ];
  }

  /** A CSS image that shades the past and the days off. */
  shading() {
    const stops = ["transparent 0"];
    for (let n = this.first; n < this.first + this.days; n++) {
      const off = n <= this.end && !this.working.has(dateOf(n));
      if (dateOf(n) < this.today || (off && this.days <= SHADED_DAYS)) {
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
        order.runs.filter((run) => run.begins && visible(run)).map((run) => this.lead(run)),
        left.filter(visible).map((run) => this.run(run, "was")),
        order.runs.filter(visible).map((run) => this.run(run, state(run))),
        this.due(order),
      ],
    );
  }

  /** The days of one of an order's operations. */
  operation(rows) {
    const mark = ({ date, stage, quantity, hours }) => {
      const title = `${fullDay(date)}: ${count(quantity, "unit")}${stage ? `, ${hoursOf(hours)} h` : ""}`;
      const state = `${stage ? "" : "outside"}.${date < this.today ? "begun" : ""}`;
      return h(`i.work-day.${state}`, { style: this.box(date, date), title });
    };
    const marks = rows.filter((row) => this.shows(row.date)).map(mark);
    return h("span.track", { "aria-hidden": true }, marks);
  }

  /** From the start of one day to the end of another, as far as the axis shows them. */
  box(from, to) {
    const left = Math.max(0, this.at(dayNumber(from)));
    return { left: `${left}%`, width: `${this.at(dayNumber(to) + 1) - left}%` };
  }

  /** The days that a run spends on its way through the routing. */
  lead({ begins, date }) {
    return h("i.lead", { style: this.box(begins, date), title: `Begins ${fullDay(begins)}` });
  }

  run({ date, quantity }, state) {
    const style = this.box(date, date);
    const title = `${state === "was" ? "Was " : ""}${fullDay(date)}: ${count(quantity, "unit")}`;
    return h(`i.run.${state}`, { style, title }, h("span", {}, shortest(quantity)));
  }

  /** An order is on time up to the end of its due day. */
  dueAt(order) {
    return Math.max(0, Math.min(100, this.at(dayNumber(order.due) + 1)));
  }

  due(order) {
    const style = { left: `${this.dueAt(order)}%` };
    const offAxis = dayNumber(order.due) + 1 < this.first;
    return h(`i.due.${offAxis ? "earlier" : ""}`, { style, title: `Due ${fullDay(order.due)}` });
  }

  /** The line between the last run and the due date. */
  tie(order) {
    const last = Math.max(0, this.at(dayNumber(order.runs.at(-1).date) + 0.5));
    const ends = [last, this.dueAt(order)];
    const style = { left: `${Math.min(...ends)}%`, width: `${Math.abs(ends[1] - ends[0])}%` };
    return h(`i.tie.${order.late ? "late" : ""}`, { style });
  }
}
