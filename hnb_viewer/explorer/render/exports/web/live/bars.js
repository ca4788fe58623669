// The bounds of the hypotheses as bars, with γ. Each bar is a button.

import { clamp } from "../common/clamp.js";
import { button, el } from "../common/dom.js";
import { counted, number } from "../common/text.js";

/** Return the range of all first bounds, which holds every later bound too. */
export function evidenceRange(run) {
  const firsts = run.tracks.map((track) => track[0]);
  const least = Math.min(...firsts.map((entry) => entry.lower));
  const most = Math.max(...firsts.map((entry) => entry.upper));
  const room = (most - least) / 40 || 1;
  return [least - room, most + room];
}

/** `exact` gives the evidence of a row, if it is to be marked. */
export function barsFigure(model, exact) {
  const { state, scene } = model;
  const [least, most] = scene.evidenceRange ?? evidenceRange(model.run);
  const at = (value) => `${100 * clamp((value - least) / (most - least), 0, 1)}%`;
  const stretch = (kind, from, to) => el(`i.${kind}`, { "--from": at(from), "--to": at(to) });

  const isUnplayable = (row) => scene.game && (state.ended || !row.isActive || !row.refinable);

  function press(row) {
    if (!scene.game)
      return model.change({ selected: model.selected === row.index ? null : row.index });
    if (isUnplayable(row)) return;
    model.run.force(row.index);
    model.seek(model.run.cycles);
  }

  function bar(row) {
    const bounds = `${number(row.lower)} to ${number(row.upper)}`;
    const solidFrom = scene.quiet ? row.lower : state.gamma;
    const track = el(
      "span.track",
      stretch("below", row.lower, row.upper),
      row.isActive && stretch("above", solidFrom, row.upper),
      !scene.quiet && el("i.gamma", { "--from": at(state.gamma) }),
      exact && el("i.diamond", { "--from": at(exact(row)) }),
    );
    return button(
      [el("span.name", row.name), track, el("span.bounds", bounds)],
      () => press(row),
      { class: row.isActive ? "bar" : "bar discarded", "--colour": model.colour(row) },
      { "aria-label": `${row.name}: ${bounds}, ${row.isActive ? "active" : "discarded"}` },
      { "data-key": `bar-${row.index}`, "aria-disabled": isUnplayable(row) },
      !scene.game && { "aria-pressed": row.index === model.selected },
    );
  }

  const hidden = state.rows.length - model.shownRows.length;
  const gamma = el(
    "span.track",
    el("b", { "--from": at(state.gamma) }, `γ = ${number(state.gamma)}`),
  );
  return [
    el(
      "figcaption",
      "Bounds on the evidence",
      hidden > 0 &&
        `, for the highest of ${counted(state.rows.length, "hypothesis", "hypotheses")}`,
      exact && ". ◆ is the exact value",
    ),
    el("div.bars", model.shownRows.map(bar), !scene.quiet && el("div.axis", el("span"), gamma)),
  ];
}
