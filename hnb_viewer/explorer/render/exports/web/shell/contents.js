// The list of contents, with a link to every step.

import { el } from "../common/dom.js";

const INTRODUCTION =
  "Which shape is in a picture, and where? Trying every guess on every pixel is slow. Hypothesize " +
  "and Bound keeps a lower and an upper bound on each guess, and tightens only those that matter, " +
  "until one is proved the best. The lessons cite the paper that introduced it, but you need no " +
  "more than probability and logarithms. Small searches really run on this page, so step through " +
  "them. Their menus can wait until a lesson explains them.";
const CREDIT =
  "The algorithm is that of Rother, Schütz and Vidal, “Hypothesize and Bound”, whose sections and " +
  "theorems the lessons cite. The page was made with hnb-viewer, and works offline.";
const KEYS =
  "Keys: ← and → turn the steps. Comma and full stop step through a search, K plays it, and Home " +
  "and End jump. Tab reaches every picture and bar. Printing gives every step, with the answers.";

export function stepAddress(lesson, index) {
  return `#${lesson.id}.${index + 1}`;
}

function lessonCard(lesson) {
  const link = (step, index) => el("li", el("a", { href: stepAddress(lesson, index) }, step.title));
  const title = el("a", { href: stepAddress(lesson, 0) }, lesson.heading);
  return el("section.card", el("h3", title), el("ol", lesson.steps.map(link)));
}

export function contentsView({ title, lessons }) {
  return el(
    "article.contents",
    el("h2", { tabindex: -1 }, title),
    lessons.length > 1 && el("p.introduction", INTRODUCTION),
    el("a.button.primary", { href: stepAddress(lessons[0], 0) }, "Start"),
    el("nav.lessons", { "aria-label": "Contents" }, lessons.map(lessonCard)),
    el("footer", el("p.note", KEYS), el("p.note", CREDIT)),
  );
}
