// Lets the student paint on the input and add noise. The search runs again after each change.

import { clamp } from "../common/clamp.js";
import { button, el, refill, switches } from "../common/dom.js";
import { outline } from "../live/tile.js";
import { seededRandom } from "./random.js";

const BRUSHES_ACROSS_FIELD = 12;
const FLIPPED_SHARE = 0.08; // of the pixels, at each press of "Add noise"

export function paintExercise(model) {
  const { field, scale } = model.problem;
  const { isNumbered } = model;
  const side = isNumbered ? 1 : Math.max(1, Math.round(field.width / BRUSHES_ACROSS_FIELD));
  const random = seededRandom(20111);
  let sign = 1;
  let centre = [Math.floor(field.height / 2), Math.floor(field.width / 2)];

  const brushAt = ([y, x]) => {
    const half = Math.floor(side / 2);
    return { top: y - half, left: x - half, height: side, width: side };
  };

  /** In a numbered field the brush changes a logit by one nat. Elsewhere it makes a pixel certain. */
  function paint(centres) {
    const change = sign * (isNumbered ? Math.round(1 / scale.unit) : 2 * scale.deltaMax);
    const values = model.problem.field.values.slice();
    for (const { top, left } of centres.map(brushAt)) {
      for (let y = Math.max(top, 0); y < Math.min(top + side, field.height); y++) {
        for (let x = Math.max(left, 0); x < Math.min(left + side, field.width); x++) {
          const i = y * field.width + x;
          values[i] = clamp(values[i] + change, -scale.deltaMax, scale.deltaMax);
        }
      }
    }
    centre = centres.at(-1);
    model.changeField(values);
  }

  model.pointerTool = {
    hint: "The arrow keys move the brush, and Enter paints.",
    mark: () => outline("brush", brushAt(centre)),
    press: (pixel) => paint([pixel]),
    enter: () => paint([centre]),
    drag(pixel) {
      const length = Math.max(...pixel.map((end, axis) => Math.abs(end - centre[axis])));
      const along = (i) =>
        centre.map((start, axis) => Math.round(start + ((pixel[axis] - start) * (i + 1)) / length));
      if (length) paint(Array.from({ length }, (_, i) => along(i)));
    },
    arrow(dy, dx) {
      centre = [
        clamp(centre[0] + dy * side, 0, field.height - 1),
        clamp(centre[1] + dx * side, 0, field.width - 1),
      ];
      model.draw();
    },
  };

  const changeAll = (change) => model.changeField(model.problem.field.values.map(change));
  const brushes = el("div");
  const node = el(
    "div.toolbar",
    el("span", isNumbered ? "A click on the input adds" : "Paint on the input with"),
    brushes,
    button("Add noise", () => changeAll((logit) => (random() < FLIPPED_SHARE ? -logit : logit))),
    button("Clear", () => changeAll(() => -scale.deltaMax)),
  );

  function draw() {
    const options = [
      [1, isNumbered ? "+1" : "Shape"],
      [-1, isNumbered ? "−1" : "Background"],
    ];
    const choose = (value) => {
      sign = value;
      draw();
    };
    refill(brushes, switches("Brush", options, sign, choose));
  }

  return { above: { node, draw } };
}
