// Works out both bounds of the picked cell from its summaries, line by line.

import { exactShare, hingeBounds, theorem2 } from "../algorithm/bounds.js";
import { meanSummary, mSummary } from "../algorithm/fields.js";
import { el, table } from "../common/dom.js";
import { counted, number, operand } from "../common/text.js";
import { stepChart } from "./chart.js";
import { lookUpsCard } from "./look-ups.js";

const MAX_M_IN_HALF_WIDTH = 3; // With more thresholds, their table needs the whole width.

function lowerCard(model, { field, prior, nats }) {
  const totals = [field, prior].map((logits) => meanSummary(logits) * model.problem.scale.unit);
  const working = [
    `max(0, ${number(totals[0])} + ${operand(totals[1])}) = `,
    el("b", nats(model.cell.lower)),
  ];
  return el(
    "section.card",
    el("h3", "Lower bound ", el("small", "Theorem 1")),
    el("p", `The input's total is ${number(totals[0])}, and the prior's is ${number(totals[1])}.`),
    !model.concealed && el("p.working", working),
  );
}

function upperCard(model, { field, prior, thresholds, nats }) {
  const { m } = model.run.settings;
  const summaries = [mSummary(field, thresholds), mSummary(prior, thresholds)];
  const { merged, terms, upper } = theorem2(...summaries, thresholds);
  const products = terms.map((term) => `${number(term.pixels)}×${nats(term.height)}`);
  const listed = (counts) => counts.map(number).join("\u2002");
  const working = [
    el("p.note", `Merge both rows in order, and drop the first 2m = ${2 * m}:`),
    el("p.working", el("s", listed(merged.slice(0, 2 * m))), "\u2002", listed(merged.slice(2 * m))),
    el("p.note", "Subtract each from the next, which gives the gaps:"),
    el("p.working", listed(terms.map((term) => term.pixels))),
    el(
      "p.note",
      `That many pairs sum to 1, 2, 3 … steps, and a step is ${nats(thresholds[m + 1])}:`,
    ),
    el("p.working", `${products.join(" + ")} = `, el("b", nats(upper))),
  ];
  return el(
    "section.card",
    el("h3", "Upper bound ", el("small", `Theorem 2, with m = ${m}`)),
    table(
      ["logits at most", ...thresholds.map(nats)],
      ["input", "prior"].map((name, i) => [name, ...summaries[i].map(number)]),
    ),
    !model.concealed && working,
  );
}

function hingeCard(model, { field, prior, thresholds, nats }) {
  const { ofField, ofPrior, lowers, uppers } = hingeBounds(field, prior, thresholds);
  const withBest = (values, best) => values.map((v) => (v === best ? el("b", nats(v)) : nats(v)));
  const sums = [
    ["F: input at t", ...ofField.map(nats)],
    ["G: prior at −t", ...ofPrior.map(nats)],
  ];
  const bounds = [
    ["upper", ...withBest(uppers, Math.min(...uppers))],
    ["lower", ...withBest(lowers, Math.max(...lowers))],
  ];
  return el(
    "section.card",
    el("h3", "Both bounds ", el("small", "tight: not in the paper")),
    table(["threshold t", ...thresholds.map(nats)], model.concealed ? sums : [...sums, ...bounds]),
    el(
      "p.note",
      "In place of a count, the summary at a threshold t is the total of max(0, δ − t). The upper " +
        "bound is the least F + G. The lower bound is the greatest F − G + t × pixels + the " +
        `prior's total, which is ${nats(meanSummary(prior))}. A single pixel is evaluated exactly.`,
    ),
  );
}

/** Return ascending logits as the points of a stepped line, in nats. */
function stairs(logits, unit) {
  const corners = [];
  logits.forEach((logit, i) => {
    if (logit !== logits[i - 1]) corners.push([i, logit * unit]);
  });
  return [...corners, [logits.length, logits.at(-1) * unit]];
}

function sortedCard(model, { field, prior }) {
  const { unit, deltaMax } = model.problem.scale;
  const [knownField, knownPrior] = model.sortedLogits(model.focus, model.cell.box);
  const gains = knownField.map((logit, i) => Math.max(0, logit + knownPrior[i]));
  const line = (logits, kind, colour, label) => ({
    points: stairs(logits, unit),
    kind,
    colour,
    label,
  });
  const series = [
    line(gains, "area", "var(--accent)", "their sum, where positive"),
    ...(model.hasPaperBounds
      ? [
          line(knownField, "thin", "var(--text)", "rounded up"),
          line(knownPrior, "thin", model.colour(model.focus)),
        ]
      : []),
    line(field.slice().sort(), "solid", "var(--text)", "input"),
    line(prior.slice().sort(), "dashed", model.colour(model.focus), "prior"),
  ];
  const yRange = [-1.1 * deltaMax * unit, 2.1 * deltaMax * unit];
  const axes = { xRange: [0, field.length], yRange, xLabel: "pixels, in order of their logits" };
  return el("section.card", el("h3", "Sorted logits"), stepChart(axes, series));
}

export function cellPanel(model) {
  const { focus, cell, concealed, hasPaperBounds, nats } = model;
  const H = model.hypothesis(focus);
  const [field, prior] = H.logits(cell.box);
  const facts = { field, prior, thresholds: H.thresholds, nats };
  const isPlotted = !concealed && !model.isNumbered;
  const isWide = model.run.settings.m > MAX_M_IN_HALF_WIDTH;
  const bracket = `${nats(cell.lower)} ≤ ${nats(exactShare(field, prior))} ≤ ${nats(cell.upper)}`;
  const lower = hasPaperBounds && lowerCard(model, facts);
  const upper = (hasPaperBounds ? upperCard : hingeCard)(model, facts);
  const lookUps = !concealed && lookUpsCard(model);
  // Both bounds come first: beside a plot, the look-ups go last.
  const columns = isPlotted
    ? [el("div.narrow", sortedCard(model, facts), lower), el("div.broad", upper, lookUps)]
    : [el("div", lower, lookUps), el(isWide ? "div.wide" : "div", upper)];
  return [
    el(
      "p.lead",
      `The purple cell of ${focus.name} has ${counted(field.length, "pixel")}.`,
      !concealed && [" Its lower bound, exact value and upper bound: ", el("b", bracket)],
    ),
    el("div.cards", columns),
  ];
}
