// A small chart of stepped lines, in SVG.

import { el, svg } from "../common/dom.js";
import { number } from "../common/text.js";

const CHART = { width: 380, height: 170, left: 50, right: 14, top: 8, bottom: 32 };

/** Return about four round numbers within a range. */
function ticks([least, most], smallestStep) {
  const rough = (most - least) / 4;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(decade * [1, 2, 5, 10].find((k) => k * decade >= rough), smallestStep);
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * Return a chart and its legend. Each series is { points, kind, colour, label? }: its value holds
 * from each point [x, y] to the next. The kind "area" is filled down to 0.
 */
export function stepChart({ xRange, yRange, xLabel, countsOnY = false }, series) {
  const { width, height, left, right, top, bottom } = CHART;
  const share = (value, [least, most]) => (value - least) / (most - least);
  const x = (value) => (left + share(value, xRange) * (width - left - right)).toFixed(1);
  const y = (value) =>
    (height - bottom - share(value, yRange) * (height - top - bottom)).toFixed(1);

  function path({ points, kind, colour }) {
    const [x0, y0] = points[0];
    const steps = points.map(([px, py]) => `H${x(px)}V${y(py)}`).join("");
    const d = kind === "area" ? `M${x(x0)} ${y(0)}${steps}V${y(0)}Z` : `M${x(x0)} ${y(y0)}${steps}`;
    return svg(`path.${kind}`, { d, "--colour": colour });
  }

  const across = ticks(yRange, countsOnY ? 1 : 0).map((value) => [
    svg("path.grid", { d: `M${left} ${y(value)}H${width - right}` }),
    svg("text.y", { x: left - 6, y: y(value) }, number(value)),
  ]);
  const along = ticks(xRange, 1).map((value) =>
    svg("text", { x: x(value), y: height - bottom + 14 }, number(value)),
  );
  const label = svg("text", { x: (left + width - right) / 2, y: height - 4 }, xLabel);
  const keys = series
    .filter((line) => line.label)
    .map((line) => el("li", el(`i.${line.kind}`, { "--colour": line.colour }), line.label));
  return [
    svg("svg.chart", { viewBox: `0 0 ${width} ${height}` }, across, along, label, series.map(path)),
    el("ul.keys", keys),
  ];
}
