// The controls that several panels share.

import { fill, h } from "./dom.js";
import { number } from "./format.js";

/** One of a set of buttons of which one is pressed. */
export function choice(key, pressed, onclick, ...label) {
  return h("button", { "data-key": key, "aria-pressed": pressed, onclick }, ...label);
}

/** Sets a select's options. The chosen value stays on offer even when a revision lacks it. */
export function offer(select, values, chosen, labelOf) {
  const offered = values.includes(chosen) ? values : [...values, chosen];
  const same = ({ value, textContent }, n) => value === offered[n] && textContent === labelOf(value);
  // An open list would close if it were filled again.
  if (select.length !== offered.length || ![...select.options].every(same)) {
    select.replaceChildren();
    for (const value of offered) select.append(h("option", { value }, labelOf(value)));
  }
  select.value = chosen;
}

export function offerProducts(select, products) {
  offer(select, ["", ...products], select.value, (value) => value || "All products");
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
