// A chart over working days. Series differ in form as well as in colour.

import { fill, h } from "./dom.js";
import { day, fullDay, number, short } from "./format.js";

const HEIGHT = 210;
const STEPS = [1, 2, 5, 10, 20, 40, 60, 120, 250, 500, 1000, 2500];
const WHOLE_UNITS = Array.from({ length: 18 }, (_, n) => [1, 2, 5].map((m) => m * 10 ** n)).flat();
const DASHES = { solid: [], dashed: [7, 4], dotted: [2, 3] };
const KEY_STEPS = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

const css = (property) => getComputedStyle(document.body).getPropertyValue(property);
const colour = (token) => () => css(`--${token}`);

export class Chart {
  /** `series` are { label, colour: a CSS variable's name, form: "bars" or a key of DASHES }. */
  constructor(parent, title, series) {
    this.series = series;
    this.readout = h("p.readout", {});
    this.frame = h("div.chart", {
      tabindex: 0,
      role: "group",
      "aria-label": `${title}. The arrow keys read each day.`,
      onkeydown: (event) => this.step(event),
      onfocus: () => this.readout.setAttribute("aria-live", "polite"),
      onblur: () => {
        this.readout.removeAttribute("aria-live");
        this.plot.setCursor({ left: -10, top: -10 });
      },
    });
    fill(parent, this.frame, this.readout);
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(this.frame);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.plot?.redraw(false, true);
  }

  /** `values` has a list for each series. `summary` is the readout while no day is pointed at. */
  draw(dates, values, summary) {
    Object.assign(this, { dates, values, summary });
    const data = [dates.map((_, index) => index), ...values];
    if (this.plot) this.plot.setData(data);
    else this.plot = new uPlot(this.options(), data, this.frame);
    this.read(null);
  }

  size() {
    return { width: this.frame.clientWidth, height: HEIGHT };
  }

  options() {
    const axis = { stroke: colour("quiet"), font: `12px ${css("font-family")}`, ticks: { show: false } };
    // With several years on the axis, every label says which.
    const label = (index) => {
      const oneYear = this.dates[0].slice(0, 4) === this.dates.at(-1).slice(0, 4);
      return this.dates[index] ? day(this.dates[index], oneYear ? this.dates[0] : "") : "";
    };
    return {
      ...this.size(),
      padding: [10, 16, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: true, y: false } },
      hooks: { setCursor: [(plot) => this.read(plot.cursor.idx)] },
      scales: {
        x: { time: false, range: (_, min, max) => this.xRange(min, max) },
        y: { range: (_, __, max) => [0, Math.max(1, max ?? 0) * 1.08] },
      },
      axes: [
        {
          ...axis,
          size: 28,
          space: () => 24 + 7 * label(this.dates.length - 1).length,
          incrs: STEPS,
          grid: { show: false },
          values: (_, ticks) => ticks.map(label),
        },
        {
          ...axis,
          size: 48,
          incrs: WHOLE_UNITS,
          grid: { stroke: colour("line"), width: 1 },
          values: (_, ticks) => ticks.map(short),
        },
      ],
      series: [{}, ...this.series.map(style)],
    };
  }

  /** Half a day's room at each end, for the bars. */
  xRange(min, max) {
    return this.dates.length > 1 ? [Math.round(min) - 0.5, Math.round(max) + 0.5] : [-0.5, 0.5];
  }

  read(index) {
    const pointed = this.dates[index] !== undefined;
    const values = pointed ? this.values.map((list) => list[index]) : this.summary.values;
    fill(
      this.readout,
      h("span.when", {}, pointed ? fullDay(this.dates[index]) : this.summary.label),
      this.series.map(({ label, colour, form }, n) =>
        h(
          "span",
          {},
          h(`i.swatch.${form}`, { style: { color: `var(--${colour})` } }),
          `${label} `,
          h("b", {}, values[n] === null ? "–" : number(values[n])),
        ),
      ),
    );
  }

  step(event) {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    const { min, max } = this.plot.scales.x;
    const wanted = (this.plot.cursor.idx ?? -1) + KEY_STEPS[event.key];
    const index = Math.max(Math.ceil(min), Math.min(Math.floor(max), wanted));
    this.plot.setCursor({ left: this.plot.valToPos(index, "x"), top: 0 });
  }
}

function style({ colour: token, form }) {
  const stroke = colour(token);
  if (form === "bars") {
    const paths = uPlot.paths.bars({ size: [0.72, 44, 1] });
    return { stroke, fill: stroke, width: 0, paths, points: { show: false } };
  }
  const dash = DASHES[form].map((length) => length * devicePixelRatio);
  return { stroke, width: 2, dash, points: { show: (plot) => plot.data[0].length < 3 } };
}

export function peaks(values) {
  const peak = (list) => list.reduce((most, value) => Math.max(most, value), 0);
  return { label: "Peak", values: values.map(peak) };
}
