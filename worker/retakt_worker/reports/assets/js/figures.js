// Sawik's two figures: demand against production, and the inventory that lies between them.

import { Chart, peaks } from "./chart.js";
import { offerProducts } from "./controls.js";
import { byId, fill } from "./dom.js";
import { count, sum } from "./format.js";

const demandChart = new Chart(byId("demand"), "Demand and production", [
  { label: "Due", colour: "demand", form: "bars" },
  { label: "Production", colour: "accent", form: "solid" },
]);
const inventoryChart = new Chart(byId("inventory"), "Inventory", [
  { label: "Total", colour: "ink", form: "solid" },
  { label: "Material", colour: "accent", form: "dashed" },
  { label: "Finished", colour: "amber", form: "dotted" },
]);
const selects = [byId("demand-product"), byId("inventory-product")];
let plan;

// The figures are read together, so they show the same product.
for (const select of selects) {
  select.addEventListener("change", () => {
    for (const other of selects) other.value = select.value;
    drawFigures(plan);
  });
}

export function drawFigures(shown) {
  plan = shown;
  for (const select of selects) offerProducts(select, plan.products);
  const wanted = (row) => !selects[0].value || row.product === selects[0].value;
  drawDemand(plan.schedule.dates, plan.schedule.orders.filter(wanted));
  drawInventory(plan.inventory.dates, plan.inventory.products.filter(wanted));
}

/** The units still to make: by the day they are due, and by the day they are made. */
function drawDemand(dates, orders) {
  const [due, made] = [dates.map(() => 0), dates.map(() => 0)];
  for (const order of orders) {
    for (const run of order.runs.filter((run) => run.date >= dates[0])) {
      due[onOrBefore(dates, order.due)] += run.quantity;
      made[onOrBefore(dates, run.date)] += run.quantity;
    }
  }
  demandChart.draw(dates, [due, made], peaks([due, made]));
}

function drawInventory(dates, products) {
  const values = ["total", "input", "output"].map((stock) =>
    dates.map((_, index) => sum(products.map((product) => product[stock][index]))),
  );
  inventoryChart.draw(dates, values, peaks(values));
  const adjustments = products.map((product) => product.material_adjustment);
  const notes = [
    [sum(adjustments.filter((units) => units > 0)), "of material to supply now"],
    [-sum(adjustments.filter((units) => units < 0)), "of material left over"],
    [sum(products.map((product) => product.surplus)), "made that no order wants"],
  ].filter(([units]) => units);
  const words = notes.map(([units, what]) => `${count(units, "unit")} ${what}`);
  fill(byId("inventory-note"), ["Units at the end of each day", ...words].join(". "), ".");
}

/** The index of the last working day on or before a date. What is overdue counts on the first. */
function onOrBefore(dates, date) {
  let [low, high] = [0, dates.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (dates[middle] <= date) low = middle;
    else high = middle - 1;
  }
  return low;
}
