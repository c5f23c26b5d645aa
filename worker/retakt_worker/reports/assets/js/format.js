// Numbers and dates in words. A date is a plant's day, whatever the reader's time zone.

const DAY_MS = 86_400_000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const plain = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 });
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumFractionDigits: 1 });
const rounded = new Intl.NumberFormat("en-US", { notation: "compact" });
const fine = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 });

export const number = (value) => plain.format(value);
export const short = (value) => compact.format(value);
/** At most four characters. */
export const shortest = (value) => rounded.format(value);
/** Short work keeps a second decimal, and no work reads as none. */
export const hoursOf = (hours) =>
  hours > 0 && hours < 0.005 ? "<0.01" : (hours < 1 ? fine : plain).format(hours);
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const byText = (a, b) => (a < b ? -1 : Number(a > b));
/** As people sort names: A9 before A10. */
export const byName = new Intl.Collator("en", { numeric: true }).compare;

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const dayNumber = (date) => Date.parse(date) / DAY_MS;
export const dateOf = (day) => new Date(day * DAY_MS).toISOString().slice(0, 10);

export const weekday = (date) => WEEKDAYS[new Date(date).getUTCDay()];
export const dayOfMonth = (date) => Number(date.slice(8));
export const month = (date) => `${MONTHS[Number(date.slice(5, 7)) - 1]} ${date.slice(0, 4)}`;
export const fullDay = (date) => `${weekday(date)} ${dayOfMonth(date)} ${month(date)}`;

/** "4 Jan", with the year unless it is that of `today`. */
export function day(date, today = "") {
  const whole = `${dayOfMonth(date)} ${month(date)}`;
  return date.slice(0, 4) === today.slice(0, 4) ? whole.slice(0, -5) : whole;
}

/** A run is dated by the day on which it is finished. */
export const begins = (run) => run.begins ?? run.date;
export const firstDay = (runs) => runs.map(begins).reduce((a, b) => (b < a ? b : a));

/** The days that some runs span: "4 Jan", "4–6 Jan" or "29 Jan – 2 Feb". */
export function span(runs, today) {
  const [first, last] = [firstDay(runs), runs.at(-1).date];
  if (first === last) return day(first, today);
  if (month(first) === month(last)) return `${dayOfMonth(first)}–${day(last, today)}`;
  return `${day(first, today)} – ${day(last, today)}`;
}

/** Rounded down, so that 100% means all. */
export const share = (part, whole) => `${number(Math.floor((1000 * part) / whole) / 10)}%`;

export function ago(seconds) {
  if (seconds < 5) return "just now";
  if (seconds < 60) return `${Math.floor(seconds)} s ago`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ago`;
  if (seconds < 172_800) return `${Math.floor(seconds / 3600)} h ago`;
  return `${Math.floor(seconds / 86_400)} days ago`;
}
