// The controls that several panels share.

import { fill, h } from "./dom.js";
import { number } from "./format.js";

/** One of a set of buttons of which one is pressed. */
export function choice(key, pressed, onclick, ...label) {
  return h("button", { "data-key": key, "aria-pressed": pressed, onclick }, ...label);
}

/** Keeps the chosen product on offer even when a revision has no order for it. */
export function offerProducts(select, products) {
  const chosen = select.value;
  const offered = ["", ...products, ...(chosen && !products.includes(chosen) ? [chosen] : [])];
  const same = (option, index) => option.value === offered[index];
  if (select.length === offered.length && [...select.options].every(same)) return;
  select.replaceChildren();
  for (const value of offered) select.append(h("option", { value }, value || "All products"));
  select.value = chosen;
}

/** Shows a long list a page at a time, so that its length costs nothing. */
export class Pager {
  constructor(element, size, noun, onTurn) {
    Object.assign(this, { element, size, noun, onTurn, page: 0 });
  }

  /** Draws the buttons, and returns the bounds of the current page. */
  bounds(total) {
    const last = Math.max(0, Math.ceil(total / this.size) - 1);
    this.page = Math.min(this.page, last);
    const from = this.page * this.size;
    const to = Math.min(total, from + this.size);
    const turn = (label, sign, page) =>
      h(
        "button",
        {
          "data-key": label,
          "aria-label": `${label} ${this.noun}`,
          "aria-disabled": page === this.page,
          onclick: () => {
            this.page = page;
            this.onTurn();
          },
        },
        sign,
      );
    fill(
      this.element,
      last > 0 && [
        last > 1 && turn("First", "«", 0),
        turn("Previous", "‹", Math.max(0, this.page - 1)),
        h("span", {}, `${number(from + 1)}–${number(to)} of ${number(total)} ${this.noun}`),
        turn("Next", "›", Math.min(last, this.page + 1)),
        last > 1 && turn("Last", "»", last),
      ],
    );
    return [from, to];
  }
}
