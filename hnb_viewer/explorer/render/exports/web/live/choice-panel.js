// Says why the FoAM chose as it did, and shows the queue from which it will choose next.

import { margin } from "../algorithm/foam.js";
import { el, table } from "../common/dom.js";
import { number, withWholeNames } from "../common/text.js";
import { MAX_ROWS_SHOWN } from "./model.js";

const KEY_MEANINGS = {
  potential: "the predicted fall of the potential",
  upper: "the upper bound",
  margin: "the margin",
  "round-robin": "minus the cycles that it has had",
};

/** Return the rows that could get the next cycle, the greatest key first. */
function queued(state) {
  return state.rows.filter((row) => row.isActive && row.refinable).sort((a, b) => b.key - a.key);
}

function keyWorking({ predicted, active, gammaRise, key }) {
  return [
    `${number(predicted)} / 2 + ${number(active)} × ${number(gammaRise)} = `,
    el("b", number(key)),
  ];
}

function lastChoiceCard({ run, state, lastCycle: { earlier, before, after } }) {
  const { strategy, alpha } = run.settings;
  const heading = el("h3", `Why cycle ${number(state.cycle)} went to ${after.name}`);
  if (state.forced) {
    return el(
      "section.card",
      heading,
      el("p", "The saved run records this choice. No built-in strategy made it."),
    );
  }
  const rival = queued(earlier).find((row) => row !== before);
  let standing = "No other could be refined.";
  if (rival?.key === before.key)
    standing = `${rival.name} had the same key, and a tie goes to the lower number.`;
  else if (rival) standing = `The next greatest was ${number(rival.key)}, of ${rival.name}.`;
  const gain = margin(before) - margin(after);
  const learning = [
    el("p.note", "Its key was gain / 2 + active × Δγ:"),
    el("p.working", keyWorking(before)),
    el("p.note", `Its margin then fell by ${number(gain)}, so its next predicted gain is`),
    el(
      "p.working",
      `${alpha} × ${number(before.predicted)} + ${number(1 - alpha)} × ${number(gain)} = `,
      el("b", number(after.predicted)),
    ),
  ];
  const reason = `Its key, ${KEY_MEANINGS[strategy]}, was the greatest: ${number(before.key)}. ${standing}`;
  return el(
    "section.card",
    heading,
    el("p", withWholeNames(reason)),
    strategy === "potential" && learning,
  );
}

function queueCard(model) {
  const { run, state, concealed } = model;
  const { strategy } = run.settings;
  const rows = queued(state).slice(0, MAX_ROWS_SHOWN);
  if (concealed) rows.sort((a, b) => a.index - b.index);
  const isStale = (row) => row.gamma !== state.gamma || row.active !== state.active;
  const secret = (text) => (concealed ? "?" : text);
  const predicts = strategy === "potential";
  const terms = predicts
    ? {
        gain: (row) => number(row.predicted),
        lower: (row) => number(row.lower),
        γ: (row) => number(row.gamma) + (isStale(row) ? "*" : ""),
        active: (row) => number(row.active),
        Δγ: (row) => secret(number(row.gammaRise)),
      }
    : {
        lower: (row) => number(row.lower),
        upper: (row) => number(row.upper),
        cycles: (row) => number(row.spent),
      };
  const columns = { key: (row) => el("b", secret(number(row.key))), ...terms };
  const line = (row) => [
    [el("i.swatch", { "--colour": model.colour(row) }), row.name],
    ...Object.values(columns).map((column) => column(row)),
  ];
  const formula = "Δγ = max(0, lower + gain / 2 − γ), and key = gain / 2 + active × Δγ.";
  const staleness = " * Stale: γ and the active count are as they were when this key was computed.";
  return el(
    "section.card.queue",
    el("h3", `The queue for cycle ${number(state.cycle + 1)}`),
    table(["", ...Object.keys(columns)], rows.map(line)),
    el(
      "p.note",
      predicts
        ? [formula, rows.some(isStale) && staleness]
        : `The key is ${KEY_MEANINGS[strategy]}.`,
    ),
  );
}

export function choicePanel(model) {
  const { state, concealed } = model;
  const cards = [
    state.cycle > 0 && !concealed && lastChoiceCard(model),
    !state.ended && queueCard(model),
  ];
  return cards.some(Boolean)
    ? el("div.cards", cards)
    : el("p", "The first bounds decide, so nothing is chosen.");
}
