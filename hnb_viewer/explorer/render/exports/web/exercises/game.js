// The game: its levels, and at its end the student's cycles beside each strategy's.

import { STRATEGIES } from "../algorithm/foam.js";
import { button, el, refill, switches } from "../common/dom.js";
import { counted, number } from "../common/text.js";
import { Run } from "../live/run.js";

function scoresCard(model) {
  const { run } = model;
  const cyclesOf = (strategy) =>
    new Run(run.problem, { ...run.settings, strategy }).finish().cycles;
  const names = Object.keys(STRATEGIES);
  const scores = names.map((name) => [
    name === "potential" ? "the FoAM (potential)" : name,
    cyclesOf(name),
  ]);
  const foam = scores[names.indexOf("potential")][1];
  const fewest = model.scene.fewestCycles[model.level];
  if (fewest !== null) scores.push(["the fewest possible", fewest]);
  scores.unshift(["you", run.cycles]);
  scores.sort((a, b) => a[1] - b[1]);
  const most = Math.max(scores.at(-1)[1], 1);
  const line = ([name, cycles]) =>
    el(
      name === "you" ? "li.you" : "li",
      el("span", name),
      el("i", { "--to": `${(100 * cycles) / most}%` }),
      el("b", number(cycles)),
    );
  const verdict = ["You beat the FoAM", "You tied with the FoAM", "The FoAM wins"][
    Math.sign(run.cycles - foam) + 1
  ];
  return el(
    "section.card.scores",
    el(
      "h3",
      `${verdict}: you needed ${counted(run.cycles, "cycle")}, and it needs ${number(foam)}.`,
    ),
    el("ol", scores.map(line)),
  );
}

export function gameExercise(model) {
  const [toolbar, scores] = [el("div.toolbar"), el("div", { role: "status" })];
  const levels = model.problems.map((_, level) => [level, String(level + 1)]);

  function start(level) {
    model.level = level;
    model.reset();
  }

  function drawToolbar() {
    refill(
      toolbar,
      levels.length > 1 && [el("span", "Level"), switches("Level", levels, model.level, start)],
      button("Start again", () => start(model.level), { "data-key": "again" }),
      el("b.spent", `${counted(model.position, "cycle")} spent`),
    );
  }

  return {
    above: { node: toolbar, draw: drawToolbar },
    below: { node: scores, draw: () => refill(scores, model.state.ended && scoresCard(model)) },
  };
}
