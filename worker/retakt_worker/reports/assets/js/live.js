// The entry of the worker's page: it follows one plant's revisions.

import { ApiError, get, plantPath, workerNow } from "./client.js";
import { byId, fill, h, name } from "./dom.js";
import { ago, count } from "./format.js";
import { drawFreshness } from "./glance.js";
import { offerQuotes, outdateQuote } from "./quote.js";
import { showNothing, showNotices, showPlant, showRevision } from "./view.js";

const POLL_MS = 1000;
const DOWNLOAD_MS = 120_000;
let plant, status, shown, lastHeard;

async function poll() {
  let fault;
  try {
    plant ??= await choosePlant();
    if (plant === undefined) return;
    await follow();
    lastHeard = new Date();
  } catch (error) {
    if (!(error instanceof ApiError)) reportError(error);
    fault = error;
  }
  drawLink(fault);
  setTimeout(poll, POLL_MS);
}

/** The plant that the address names, or the only one. Otherwise the reader is asked. */
async function choosePlant() {
  const { plants } = await get("api/v1/plants");
  const asked = new URLSearchParams(location.search).get("plant");
  const chosen = asked ?? (plants.length === 1 ? plants[0] : undefined);
  if (!plants.includes(chosen)) {
    const link = (id) => h("li", {}, h("a", { href: `?plant=${encodeURIComponent(id)}` }, name(id)));
    showNotices(asked === null ? [] : [`This worker serves no plant “${asked}”.`]);
    byId("link").hidden = true;
    return showNothing("Choose a plant", h("ul.plants", {}, plants.map(link)));
  }
  showPlant(chosen);
  byId("plants").hidden = plants.length === 1;
  offerQuotes(chosen, (await get(`${plantPath(chosen)}/products`)).products);
  return chosen;
}

const sameRevision = (a, b) => a?.epoch === b.epoch && a.revision === b.revision;

async function follow() {
  status = await get(plantPath(plant));
  if (status.revision === 0) {
    shown = undefined;
    const waiting = status.pending
      ? `${count(status.pending, "event")} will be in the first revision.`
      : "Send orders to Kafka, for instance with retakt send.";
    showNothing("No plan yet", h("p.quiet", {}, `${waiting} This page will update itself.`));
  } else if (!sameRevision(shown?.schedule, status)) {
    await download();
  } else if (shown.openFrom !== status.open_from || shown.running !== status.running) {
    show(shown);
  }
}

function show(revision) {
  const clocked = { ...revision, openFrom: status.open_from, running: status.running };
  showRevision(clocked);
  shown = clocked;
  outdateQuote();
}

async function download() {
  const [schedule, inventory] = await Promise.all(
    ["schedule", "inventory"].map((part) => get(`${plantPath(plant)}/${part}`, DOWNLOAD_MS)),
  );
  // If a revision landed between the two, the next poll fetches it whole.
  if (!sameRevision(schedule, inventory)) return;
  const follows = sameRevision(shown?.schedule, { ...schedule, revision: schedule.revision - 1 });
  const previous = follows ? shown.schedule : undefined;
  show({ schedule, inventory, previous });
  const news = `Revision ${schedule.revision}: ${count(schedule.late, "late order")}.`;
  fill(byId("announcement"), news);
}

function drawLink(fault) {
  const link = byId("link");
  link.hidden = false;
  const stale = Boolean(fault || status?.fault);
  link.classList.toggle("lost", stale);
  fill(link, stale ? "Not updating" : "Live");
  const failing = status?.fault && `The plan is not being renewed: ${status.fault}`;
  showNotices([fault && lossInWords(fault), failing].filter(Boolean));
  if (!status?.published) return;
  const age = ago((workerNow() - Date.parse(status.published)) / 1000);
  const waiting = status.pending && `${count(status.pending, "event")} not planned yet`;
  const note = fault ? "may be out of date" : waiting || (stale && "may be out of date");
  drawFreshness("Published", age, note ? h("b.warn", {}, note) : "no event is waiting");
}

function lossInWords(fault) {
  if (fault.status === 401) return "You are signed out. Reload the page to give the token again.";
  const time = lastHeard?.toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  const since = time && shown ? ` This is the plan as it was on ${time}.` : "";
  return `Not updating: ${fault.message}.${since} The page keeps trying.`;
}

poll();
