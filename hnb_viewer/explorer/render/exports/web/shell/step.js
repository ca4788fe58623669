// One step of a lesson: its text and its question, beside its stage.

import { el } from "../common/dom.js";
import { questionForm } from "../common/question.js";
import { prose } from "../common/text.js";
import { dragExercise } from "../exercises/drag.js";
import { gameExercise } from "../exercises/game.js";
import { paintExercise } from "../exercises/paint.js";
import { pairingExercise } from "../exercises/pairing.js";
import { practiceExercise } from "../exercises/practice.js";
import { Model } from "../live/model.js";
import { readProblem } from "../live/run.js";
import { liveStage } from "../live/stage.js";
import { slideStage } from "./slides.js";

const EXERCISES = {
  paint: paintExercise,
  drag: dragExercise,
  pairing: pairingExercise,
  practice: practiceExercise,
  game: gameExercise,
};

/** Return a step's stage, with `reveal`, which shows the answer to its question there. */
function stageOf({ scene, slides, question, exercise: name }, content) {
  if (!scene) return { ...slideStage(slides, content), reveal: () => {} };
  const problems = scene.problems.map((index) => readProblem(content.problems[index]));
  const model = new Model(scene, problems);
  model.concealed = Boolean(question);
  const exercise = EXERCISES[scene.game ? "game" : name]?.(model) ?? {};

  function reveal() {
    model.concealed = false;
    model.seek(question.cycle);
  }

  return { ...liveStage(model, exercise), reveal, beside: exercise.beside };
}

/** `place` says where in the course the step is. The view has the step's `player` and `question`. */
export function stepView(step, place, content) {
  const stage = stageOf(step, content);
  const question = step.question && questionForm(step.question, stage.reveal);
  const text = el(
    "div.text",
    el("header", el("p.place", place), el("h2", { tabindex: -1 }, step.title)),
    el("div.prose", prose(step.text)),
    step.task.length > 0 && el("aside.task", el("h3", "Try it"), prose(step.task)),
    question?.node,
    stage.beside,
  );
  const node = el(
    step.text.length ? "article.step" : "article.step.bare",
    step.text.length > 0 && text,
    stage.node,
  );
  return { node, player: stage.player, question };
}
