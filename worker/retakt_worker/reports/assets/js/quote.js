// The form that quotes a due date.

import { plantPath, post } from "./client.js";
import { byId, fill, h, name } from "./dom.js";
import { fullDay, number, sentence } from "./format.js";

const HINT = "The earliest due date that makes no other order late. Nothing is stored.";

/** A date holds only for the order book that it was quoted on. */
export function outdateQuote() {
  const caveat = byId("quote-caveat");
  if (caveat) fill(caveat, h("b.warn", {}, "The plan has changed since. Quote again."));
}

export function offerQuotes(plant, products) {
  const product = h("select", { name: "product", required: "" });
  for (const value of products) product.append(h("option", { value }, value));
  const quantity = h("input", { name: "quantity", type: "number", min: 1, required: "" });
  const button = h("button.primary", {}, "Quote");
  const answer = h("div.answer", { id: "quote-answer", role: "status" }, h("p.quiet", {}, HINT));

  async function onsubmit(event) {
    event.preventDefault();
    if (button.ariaDisabled === "true") return;
    button.ariaDisabled = "true";
    fill(answer, h("p.quiet", {}, "Working it out…"));
    try {
      const asked = { product: product.value, quantity: quantity.valueAsNumber };
      fill(answer, words(await post(`${plantPath(plant)}/quotes`, asked)));
    } catch (error) {
      fill(answer, h("p.bad", {}, `No quote: ${error.message}.`));
    }
    button.ariaDisabled = "false";
  }

  const fields = [h("label", {}, "Product", product), h("label", {}, "Quantity", quantity)];
  fill(
    byId("quote-panel"),
    h("header", {}, h("h2", { id: "quote-title" }, "Quote a date")),
    h("form.quote", { onsubmit }, fields, button),
    answer,
  );
  byId("quote-panel").hidden = false;
}

function words({ product, quantity, date, exact, reason }) {
  const order = [`for ${number(quantity)} × `, name(product)];
  const caveat = exact ? "Only this date is promised." : "An earlier date may be possible.";
  return [
    h("p", {}, h(`strong.${date ? "" : "bad"}`, {}, date ? fullDay(date) : "No date"), " ", order),
    h("p.quiet", { id: "quote-caveat" }, date ? caveat : sentence(reason.text)),
  ];
}
