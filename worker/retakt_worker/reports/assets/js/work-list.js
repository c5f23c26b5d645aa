// Each stage's work list for one day.

import { Pager, offer } from "./controls.js";
import { byId, fill, h, name } from "./dom.js";
import { byName, byText, count, day, fullDay, groupBy, hoursOf, number, sum } from "./format.js";
import { showOrders } from "./orders.js";
import { NO_STAGE } from "./work.js";

const BOOKMARK = "#work=";
const COLUMNS = ["Order", "Product", "Operation", "Units", "Hours", "Next", "Due"];
const [panel, days, stages] = ["work-panel", "work-day", "work-stage"].map(byId);
const pager = new Pager(byId("work-pages"), 12, "operations", draw);
let plan, rows;
/** Until the reader chooses a day, the list follows the clock. */
let chosenDay;
let chosenStage = bookmarkedStage();

days.addEventListener("change", () => choose(days.value, chosenStage));
stages.addEventListener("change", () => choose(chosenDay, stages.value));
byId("work-earlier").addEventListener("click", () => step(-1));
byId("work-later").addEventListener("click", () => step(1));
byId("work-print").addEventListener("click", () => {
  document.body.classList.add("work-only");
  draw();
  print();
});
addEventListener("afterprint", () => {
  document.body.classList.remove("work-only");
  if (plan) draw();
});

export function drawWorkList(shown) {
  const first = plan === undefined;
  plan = shown;
  select();
  // After the other panels, which may stand above it, have their height.
  if (first && location.hash.startsWith(BOOKMARK)) queueMicrotask(() => panel.scrollIntoView());
}

/** Takes the reader to the work behind a cell of the load table. */
export function showWork(date, stage) {
  if (!plan.workDays.includes(date)) return;
  choose(date, stage);
  panel.scrollIntoView({ block: "nearest" });
}

function bookmarkedStage() {
  return new URLSearchParams(location.hash.slice(1)).get("work") ?? "";
}

function step(by) {
  const date = plan.workDays[days.selectedIndex + by];
  if (date) choose(date, chosenStage);
}

function choose(date, stage) {
  if (stage !== chosenStage) history.replaceState(null, "", BOOKMARK + encodeURIComponent(stage));
  [chosenDay, chosenStage, pager.page] = [date === plan.workDays[0] ? undefined : date, stage, 0];
  select();
}

function select() {
  const { workDays, running, schedule, work } = plan;
  const date = workDays.includes(chosenDay) ? chosenDay : workDays[0];
  const places = new Map(schedule.load.map(({ stage }, place) => [stage, place]));
  offer(days, workDays, date, (value) => `${fullDay(value)}${value === running ? " · running" : ""}`);
  offer(stages, ["", ...places.keys()], chosenStage, (value) => value || "All stages");
  byId("work-earlier").ariaDisabled = String(date === workDays[0]);
  byId("work-later").ariaDisabled = String(date === workDays.at(-1));
  const due = (row) => work.orders.get(row.order_id)?.due ?? date;
  const place = (row) => places.get(row.stage) ?? places.size;
  rows = work
    .on(date)
    .filter((row) => !chosenStage || row.stage === chosenStage)
    .sort((a, b) => place(a) - place(b) || byText(due(a), due(b)) || byName(a.order_id, b.order_id));
  draw();
}

function draw() {
  const page = pager.bounds(rows.length);
  const shown = document.body.classList.contains("work-only") ? rows : rows.slice(...page);
  const whole = groupBy(rows, (row) => row.stage);
  const lists = [...groupBy(shown, (row) => row.stage)].map(([stage, part]) =>
    h("tbody", {}, stageHeading(stage, whole.get(stage)), part.map(line)),
  );
  const head = h("thead", {}, h("tr", {}, COLUMNS.map((label) => h("th", { scope: "col" }, label))));
  fill(byId("work"), rows.length ? h("table.work", {}, head, lists) : h("p.none", {}, whyEmpty()));
  byId("work-print").hidden = !rows.length;
}

function whyEmpty() {
  if (!plan.work.known) return "This revision is from an earlier release. The next will have work lists.";
  return ["No work is planned ", chosenStage && ["at ", name(chosenStage), " "], `on ${fullDay(days.value)}.`];
}

function stageHeading(stage, all) {
  const load = plan.schedule.load.find((row) => row.stage === stage);
  const capacity = load?.capacity[plan.work.places.get(days.value)];
  const used = hoursOf(sum(all.map((row) => row.hours)));
  const hours = capacity === undefined ? `${used} h` : `${used} of ${hoursOf(capacity)} h`;
  const heading = [
    h("b", {}, name(stage)),
    h("span.on-paper", {}, ` ${fullDay(days.value)} ·`),
    h("span.quiet", {}, ` ${count(all.length, "operation")} · ${hours}`),
  ];
  return h("tr", {}, h("th.stage", { scope: "rowgroup", colspan: COLUMNS.length }, heading));
}

function line({ order_id: id, product, operation, stage, quantity, hours }) {
  const order = plan.work.orders.get(id);
  const operations = plan.work.operations(id);
  const next = operations.find((other) => other.operation > operation);
  const onclick = () => showOrders({ filter: "All", search: id, unfold: true });
  const key = `${operation} ${stage} ${id}`;
  const cells = [
    order ? h("button.text", { "data-key": key, onclick }, name(id)) : name(id),
    name(product),
    `${operation} of ${operations.at(-1).operation}`,
    number(quantity),
    hours.toFixed(2),
    next?.stage ? name(next.stage) : h("span.quiet", {}, next ? NO_STAGE : "finished"),
    order
      ? [day(order.due, plan.today), " ", order.late && h("span.badge.bad", {}, "late")]
      : h("span.quiet", {}, "ends this day"), // The schedule no longer lists it, or its due date.
  ];
  return h("tr", {}, cells.map((cell, n) => h("td", { "data-label": COLUMNS[n] }, cell)));
}
