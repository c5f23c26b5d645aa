// The list of orders, with its search and filters.

import { Pager, choice, offerProducts } from "./controls.js";
import { byId, fill, h } from "./dom.js";
import { number } from "./format.js";
import { orderRow } from "./order-row.js";
import { Timeline } from "./timeline.js";

const [search, product] = [byId("search"), byId("orders-product")];
const pager = new Pager(byId("order-pages"), 25, "orders", draw);
const unfolded = new Set();
let plan;
let filter = "All";

search.addEventListener("input", drawFromTop);
product.addEventListener("change", drawFromTop);

export function drawOrders(shown) {
  plan = shown;
  offerProducts(product, plan.products);
  draw();
}

/** Takes the reader to the orders that another panel speaks of. */
export function showOrders(wanted) {
  [filter, search.value, product.value] = [wanted.filter, wanted.search ?? "", ""];
  if (wanted.unfold) unfolded.add(wanted.search);
  drawFromTop();
  byId("orders").focus({ preventScroll: true });
  byId("orders").scrollIntoView();
}

function drawFromTop() {
  pager.page = 0;
  draw();
}

function draw() {
  const groups = Object.entries(plan.groups).map(([label, orders]) => [label, matching(orders)]);
  const found = Object.fromEntries(groups)[filter];
  const orders = found.slice(...pager.bounds(found.length));
  const timeline = new Timeline(plan, orders);
  fill(byId("filters"), groups.map(filterButton));
  fill(byId("axis"), orders.length > 0 && timeline.axis());
  byId("order-list").style.setProperty("--shading", timeline.shading());
  fill(
    byId("order-list"),
    orders.map((order) => orderRow(order, plan, timeline, unfolded)),
    !orders.length &&
      h("li.none", {}, plan.groups.All.length ? "No order matches." : "There are no open orders."),
  );
  byId("key-was").hidden = !orders.some((order) => order.was);
  byId("key-lead").hidden = !orders.some((order) => order.runs.some((run) => run.begins));
}

/** Each word must be somewhere in the order. An order with just that id comes first. */
function matching(orders) {
  const asked = search.value.trim().toLowerCase();
  if (!asked && !product.value) return orders;
  const words = asked.split(/\s+/);
  const found = orders.filter((order) => {
    const text = `${order.order_id} ${order.customer_order ?? ""} ${order.product}`.toLowerCase();
    const ofProduct = !product.value || order.product === product.value;
    return ofProduct && words.every((word) => text.includes(word));
  });
  const exact = (order) => order.order_id.toLowerCase() === asked;
  return [...found.filter(exact), ...found.filter((order) => !exact(order))];
}

function filterButton([label, orders]) {
  const choose = () => {
    filter = label;
    drawFromTop();
  };
  const offered = plan.groups[label].length > 0 || [filter, "All", "Late"].includes(label);
  const text = [`${label} `, h("b", {}, number(orders.length))];
  return offered && choice(label, label === filter, choose, text);
}
