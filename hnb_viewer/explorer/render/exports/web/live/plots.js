// The plots of a live step, by the names that lesson files use for them.

import { exactShare } from "../algorithm/bounds.js";
import { el, refill } from "../common/dom.js";
import { counted } from "../common/text.js";
import { barsFigure, evidenceRange } from "./bars.js";
import { stepChart } from "./chart.js";

const GREY = "var(--muted)";

function exactEvidence(model, row) {
  const { field, prior } = model.hypothesis(row);
  const { scale } = model.problem;
  const constant = scale.constantTerm(prior.values) + row.logPrior;
  return (constant + exactShare(field.values, prior.values)) * scale.unit;
}

function cycleAxis(model) {
  return { xRange: [0, Math.max(model.last, model.compared?.cycles ?? 0, 1)], xLabel: "cycle" };
}

/** Return one value of a run's trace as points, up to a cycle. */
function curve(run, name, last = run.cycles, factor = 1) {
  return run.trace.slice(0, last + 1).map((item, cycle) => [cycle, item[name] * factor]);
}

function tracksFigure(model) {
  const { run, position, compared } = model;
  const bounds = model.shownRows.flatMap((row) =>
    ["lower", "upper"].map((name) => {
      const past = run.tracks[row.index].filter((entry) => entry.cycle <= position);
      const points = [...past.map((entry) => [entry.cycle, entry[name]]), [position, row[name]]];
      return { points, kind: "solid", colour: model.colour(row) };
    }),
  );
  const gamma = (points, colour, label) => ({ points, kind: "dashed", colour, label });
  const gammas = [gamma(curve(run, "gamma", position), "var(--text)", "γ")];
  if (compared) gammas.push(gamma(curve(compared, "gamma"), GREY, `γ with ${differences(model)}`));
  const axes = { ...cycleAxis(model), yRange: evidenceRange(run) };
  return [el("figcaption", "Both bounds, cycle by cycle"), stepChart(axes, [...bounds, ...gammas])];
}

function differences(model) {
  const written = ([name, value]) => (typeof value === "string" ? value : `${name} = ${value}`);
  return Object.entries(model.scene.compare).map(written).join(", ");
}

function workloadFigure(model) {
  const { run, position, compared } = model;
  const most = Math.max(run.trace[0].active, compared?.trace[0].active ?? 0);
  const lines = (ofRun, last, colour, name) => [
    {
      points: curve(ofRun, "active", last),
      kind: "solid",
      colour,
      label: `${name}: ${counted(last, "cycle")}`,
    },
    {
      points: curve(ofRun, "potential", last, most / (ofRun.trace[0].potential || 1)),
      kind: "dashed",
      colour,
    },
  ];
  const series = [
    ...(compared ? lines(compared, compared.cycles, GREY, differences(model)) : []),
    ...lines(run, position, "var(--accent)", run.settings.strategy),
  ];
  const axes = { ...cycleAxis(model), yRange: [0, most], countsOnY: true };
  const caption = "Active hypotheses. Dashed: the potential, scaled to fit";
  return [el("figcaption", caption), stepChart(axes, series)];
}

const PLOTS = {
  intervals: (model) =>
    barsFigure(model, model.scene.audit && ((row) => exactEvidence(model, row))),
  tracks: tracksFigure,
  workload: workloadFigure,
};

export function plotsView(model) {
  const node = el("div.plots");
  const figure = (name) => el(`figure.plot.${name}`, PLOTS[name](model));
  return { node, draw: () => refill(node, model.scene.plots.map(figure)) };
}
