// The entry of the report: it reads the revisions from its own file.

import { byId, h } from "./dom.js";
import { day, number, sentence } from "./format.js";
import { drawFreshness } from "./glance.js";
import { drawObjectives } from "./objectives.js";
import { drawInventoryAsItWent, drawRevisions } from "./revisions.js";
import { showNothing, showNotices, showPlant, showRevision } from "./view.js";

const data = JSON.parse(byId("report-data").textContent);
const runs = data.runs.filter((run) => run.revisions.length);
const hasHistory = runs.length > 1 || runs[0]?.revisions.length > 1;
let opened = 0;

function unpack(detail) {
  const bytes = Uint8Array.from(atob(detail), (character) => character.charCodeAt(0));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(json).json();
}

async function open(run, index) {
  const turn = ++opened;
  const before = run.revisions[index - 1]?.detail;
  const [revision, previous] = await Promise.all([
    unpack(run.revisions[index].detail),
    before && unpack(before),
  ]);
  if (turn !== opened) return;
  const { effective_from: from, horizon_end: end, solve } = revision.schedule;
  if (hasHistory) drawRevisions(runs, run.revisions[index], open);
  showRevision({ ...revision, previous: previous?.schedule });
  showNotices(revision.warnings.map(sentence));
  drawFreshness("Planned from", day(from), `to ${day(end, from)}, in ${number(solve.seconds)} s`);
}

showPlant(data.plant);
for (const id of ["quote-panel", "to-quote"]) byId(id).remove();
byId("history").hidden = !hasHistory;
if (hasHistory) drawInventoryAsItWent(runs);
if (runs.length && data.objectives.length) drawObjectives(data.objectives, data.policy);
if (runs.length) open(runs[0], runs[0].revisions.length - 1);
else showNothing("No plan", h("p.quiet", {}, "There was no order to plan."));
