// Asks for both bounds of one random cell after another.

import { button, el, refill } from "../common/dom.js";
import { questionForm } from "../common/question.js";
import { seededRandom } from "./random.js";

const PRACTICE_SIDE = 4; // pixels
// The method stands beside the questions, so these name the usual slips.
const HINTS = {
  lower: "Mind the totals' signs. The bound is never below 0.",
  upper: "Did you keep repeated counts, drop just 2m, and multiply by the step between thresholds?",
};

export function practiceExercise(model) {
  const node = el("div.practice");
  const random = seededRandom(90173);
  const { scale } = model.problem;
  const { settings } = model.scene;
  const logits = scale.thresholds(settings.m);
  let asked = 0;

  function grid() {
    const logit = () => logits[Math.floor(random() * logits.length)];
    const values = Int32Array.from({ length: PRACTICE_SIDE ** 2 }, logit);
    return { height: PRACTICE_SIDE, width: PRACTICE_SIDE, values };
  }

  function boundQuestion(bound) {
    const value = model.cell[bound] * scale.unit;
    return {
      ask: [[[[`What is the cell's ${bound} bound?`, []]], false]],
      why: [],
      hint: HINTS[bound],
      choices: [],
      answers: [model.nats(model.cell[bound])],
      value,
      tolerance: 0.005 * Math.max(Math.abs(value), 1), // as in teaching/questions.py
    };
  }

  function ask() {
    const name = `exercise ${++asked}`;
    const placements = [{ name, prior: grid(), top: 0, left: 0, logPrior: 0 }];
    // Every other cell has fewer thresholds, so that the step changes and logits are rounded up.
    const m = asked % 2 ? settings.m : Math.ceil(settings.m / 2);
    model.search({ scale, field: grid(), placements }, { ...settings, m }, 0);
    model.change({ concealed: true, selected: 0, point: null, panel: "cell" });

    const questions = ["lower", "upper"].map(boundQuestion);
    let open = questions.length; // The working shows both answers, so it waits for both.
    const reveal = () => model.change({ concealed: --open > 0 });
    const forms = questions.map((question) => questionForm(question, reveal).node);
    refill(node, forms, button("Another cell", ask, { "data-key": "another" }));
  }

  ask();
  return { beside: node };
}
