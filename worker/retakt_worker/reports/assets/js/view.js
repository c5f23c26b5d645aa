// The view of one revision, which the page and the report share.

import { drawChanges } from "./changes.js";
import { byId, fill, h, name } from "./dom.js";
import { drawFigures } from "./figures.js";
import { count, fullDay } from "./format.js";
import { drawGlance } from "./glance.js";
import { drawLoad } from "./load.js";
import { drawOrders } from "./orders.js";
import { POLICIES, planOf } from "./plan.js";
import { drawWorkList } from "./work-list.js";

function reveal(planned) {
  for (const id of ["sections", "plan", "changes-panel", "orders"]) byId(id).hidden = !planned;
  byId("empty").hidden = planned;
}

export function showPlant(plant) {
  document.title = `${plant} · retakt`;
  fill(byId("plant"), name(plant));
}

export function showRevision(revision) {
  const plan = planOf(revision);
  const { policy, max_earliness: earliness, revision: number, effective_from: from } = plan.schedule;
  reveal(true);
  fill(
    byId("edition"),
    `Revision ${number} · from ${fullDay(from)} · `,
    h("abbr", { title: `${policy} ${POLICIES[policy]}` }, policy),
    ` · material ${count(earliness, "working day")} before due`,
  );
  const panels = [drawGlance, drawLoad, drawWorkList, drawFigures, drawChanges, drawOrders];
  for (const draw of panels) draw(plan);
}

/** In place of a revision. */
export function showNothing(title, ...explanation) {
  reveal(false);
  fill(byId("edition"));
  fill(byId("empty"), h("h2", {}, title), explanation);
}

/** Left alone while its text stays the same, so that a screen reader says it once. */
export function showNotices(texts) {
  const notices = byId("notice");
  if (notices.textContent === texts.join("")) return;
  fill(notices, texts.map((text) => h("p.notice", {}, text)));
}
