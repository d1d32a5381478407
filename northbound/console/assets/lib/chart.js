// Charts in SVG. Positions are percentages, so a chart takes any width and its text keeps its size.
import { h, svg } from "./dom.js";
import { count, sum } from "./format.js";

const GRID_LINES = 4;
const percent = (fraction) => `${(fraction * 100).toFixed(2)}%`;

function roundCeiling(peak) {
  const step = Math.max(1, peak / GRID_LINES);
  const power = 10 ** Math.floor(Math.log10(step));
  return GRID_LINES * power * [1, 2, 3, 5, 10].find((factor) => factor * power >= step);
}

function frame({ summary, ceiling, ticks, marks, legend }) {
  const levels = Array.from({ length: GRID_LINES + 1 }, (_, index) => index / GRID_LINES);
  const short = new Intl.NumberFormat("en", { notation: "compact" });
  const rules = levels.map((level) => [
    svg("line", { x1: 0, x2: "100%", y1: percent(1 - level), y2: percent(1 - level) }),
    svg("text", { x: -8, y: percent(1 - level), dy: 4, "text-anchor": "end" }, short.format(level * ceiling)),
  ]);
  const labels = ticks.map(([at, text]) =>
    svg("text", { x: percent(at), y: "100%", dy: 20, "text-anchor": at === 1 ? "end" : "middle" }, text));
  return h("figure.chart", {},
    svg("svg", { role: "img", "aria-label": summary }, rules, labels, marks),
    h("figcaption", {}, legend.map(([tone, text]) => h(`span.key.${tone}`, {}, text))));
}

// Stacked bars. rows: [{label, KEY: number}]; series: {KEY: tone}.
export function barChart(title, rows, series) {
  const keys = Object.keys(series);
  const ceiling = roundCeiling(Math.max(...rows.map((row) => keys.reduce((total, key) => total + row[key], 0))));
  const slot = 1 / rows.length;
  const width = Math.min(slot * 0.7, 0.08);
  const marks = rows.map((row, index) => {
    let top = 1;
    const pieces = keys.filter((key) => row[key]).map((key) => {
      top -= row[key] / ceiling;
      const x = percent((index + 0.5) * slot - width / 2);
      return svg("rect", { class: series[key], x, y: percent(top), width: percent(width), height: percent(row[key] / ceiling), rx: 1.5 });
    });
    return svg("g", {}, svg("title", {}, `${row.label}: ${keys.map((key) => `${count(row[key])} ${key}`).join(", ")}`), pieces);
  });
  const every = Math.ceil(rows.length / 5);
  const ticks = rows.map((row, index) => [(index + 0.5) * slot, row.label]).filter((_, index) => index % every === Math.floor(every / 2));
  const summary = `${title}: ${keys.map((key) => `${sum(rows, key)} ${key}`).join(", ")}`;
  return frame({ summary, ceiling, ticks, marks, legend: keys.map((key) => [series[key], key]) });
}

// Lines over filled areas. points: [{at: 0 to 1, KEY: number}], from left to right.
export function areaChart(title, points, series, ticks) {
  const keys = Object.keys(series);
  const ceiling = roundCeiling(Math.max(...points.flatMap((point) => keys.map((key) => point[key]))));
  const shapes = [...keys].reverse().map((key) => {
    const line = points.map((point) => `${point.at},${1 - point[key] / ceiling}`).join(" ");
    return svg("g", { class: series[key] },
      svg("polygon", { points: `${points[0].at},1 ${line} ${points.at(-1).at},1` }), svg("polyline", { points: line }));
  });
  const marks = svg("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }, shapes);
  const summary = `${title}: now ${keys.map((key) => `${points.at(-1)[key]} ${key}`).join(", ")}`;
  return frame({ summary, ceiling, ticks, marks, legend: keys.map((key) => [series[key], key]) });
}
