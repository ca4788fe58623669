// Asks for the lower and the upper bound of one random cell after another, in turn.

import { button, el, refill } from "../common/dom.js";
import { questionForm } from "../common/question.js";
import { number } from "../common/text.js";
import { seededRandom } from "./random.js";

const PRACTICE_SIDE = 4; // pixels

export function practiceExercise(model) {
  const node = el("div");
  const random = seededRandom(90173);
  let asked = 0;

  function ask() {
    const { scale } = model.problem;
    const { settings } = model.run;
    const thresholds = scale.thresholds(settings.m);
    const grid = () => {
      const values = Int32Array.from(
        { length: PRACTICE_SIDE ** 2 },
        () => thresholds[Math.floor(random() * thresholds.length)],
      );
      return { height: PRACTICE_SIDE, width: PRACTICE_SIDE, values };
    };
    const name = `cell ${++asked}`;
    const placements = [{ name, label: name, prior: grid(), top: 0, left: 0, logPrior: 0 }];
    model.search({ scale, field: grid(), placements }, settings, 0);
    model.change({ concealed: true, selected: 0, point: null, panel: "cell" });

    const bound = asked % 2 ? "lower" : "upper";
    const value = model.cell[bound] * scale.unit;
    const paragraph = (text) => [[[[text, []]], false]];
    const question = {
      ask: paragraph(`What is the ${bound} bound of ${name}? Leave Z out.`),
      why: paragraph("The working is now shown with its summaries."),
      choices: [],
      answers: [number(value)],
      value,
      tolerance: 0.005 * Math.max(Math.abs(value), 1), // as in teaching/questions.py
    };
    const form = questionForm(question, () => model.change({ concealed: false }));
    refill(node, form.node, button("Another cell", ask, { "data-key": "another" }));
  }

  ask();
  return { beside: node };
}
