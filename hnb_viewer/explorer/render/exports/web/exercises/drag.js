// Lets the student drag a prior over the input, while its exact evidence follows.

import { exactShare } from "../algorithm/bounds.js";
import { fieldUnder, support } from "../algorithm/search.js";
import { clamp } from "../common/clamp.js";
import { el, refill, switches } from "../common/dom.js";
import { number } from "../common/text.js";
import { overlayColour, sumColour } from "../live/colours.js";
import { contains } from "../live/model.js";
import { outline, tile } from "../live/tile.js";

export function dragExercise(model) {
  const firstOfLabel = (placement, i, all) =>
    all.findIndex(({ label }) => label === placement.label) === i;
  const choices = model.problem.placements.filter(firstOfLabel);
  const [input, sums, chooser] = [tile(), tile(), el("div.toolbar")];
  const readout = el("section.card.readout", { role: "status" });
  const node = el(
    "div.drag",
    chooser,
    el("div.figures", el("div.tiles", { "--count": 2 }, input.node, sums.node), readout),
  );
  let placed = choices[0];
  let grip = [0, 0]; // the pixel of the prior that the pointer holds
  let best = -Infinity;

  /** Move the prior's corner. Its middle stays on the field. */
  function moveTo(top, left) {
    const { field } = model.problem;
    const within = (start, side, length) => clamp(start, -(side >> 1), length - 1 - (side >> 1));
    const { height, width } = placed.prior;
    placed = {
      ...placed,
      top: within(top, height, field.height),
      left: within(left, width, field.width),
    };
    draw();
  }

  const tool = {
    hint: "The arrow keys move the prior.",
    arrow: (dy, dx) => moveTo(placed.top + dy, placed.left + dx),
    drag: ([y, x]) => moveTo(y - grip[0], x - grip[1]),
    press([y, x]) {
      const middle = [placed.prior.height >> 1, placed.prior.width >> 1];
      grip = contains(support(placed), [y, x]) ? [y - placed.top, x - placed.left] : middle;
      tool.drag([y, x]);
    },
  };

  function choose(label) {
    placed = {
      ...choices.find((choice) => choice.label === label),
      top: placed.top,
      left: placed.left,
    };
    draw();
  }

  function draw() {
    const { field, scale } = model.problem;
    const { prior, top, left, label, logPrior } = placed;
    const overlaid = (i) => {
      const [y, x] = [Math.floor(i / field.width), i % field.width];
      const rate = contains(support(placed), [y, x])
        ? scale.rate(prior.values[(y - top) * prior.width + x - left])
        : 0;
      return overlayColour(scale.rate(field.values[i]), rate);
    };
    const marks = outline("support", support(placed), { "--colour": "var(--bright-0)" });
    const title = "Input grey, prior orange, both white";
    input.show({ ...field, title, colour: overlaid, marks, tool });
    const under = fieldUnder(model.problem, placed).values;
    sums.show({
      ...prior,
      title: "Input + prior",
      colour: (i) => sumColour(under[i] + prior.values[i], scale),
    });

    const constant = (scale.constantTerm(prior.values) + logPrior) * scale.unit;
    const gain = exactShare(under, prior.values) * scale.unit;
    best = Math.max(best, constant + gain);
    refill(
      chooser,
      el("span", "Prior"),
      switches(
        "Prior",
        choices.map((c) => [c.label, c.label]),
        label,
        choose,
      ),
    );
    refill(
      readout,
      el("h3", `Evidence at (${number(top)}, ${number(left)})`),
      el("p.evidence", number(constant + gain)),
      el("p", `Z is ${number(constant)}, and the blue sums total ${number(gain)}.`),
      el("p.note", `Your best so far is ${number(best)}.`),
    );
  }

  return { above: { node, draw } };
}
