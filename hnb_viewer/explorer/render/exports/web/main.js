// Shows the lessons that page.py has written into the element "content", one step at a time.
// The address names the step, as in #3.2, so that it can be linked to.

import { el, refill } from "./common/dom.js";
import { contentsView, stepAddress } from "./shell/contents.js";
import { loadImages } from "./shell/slides.js";
import { stepView } from "./shell/step.js";

// The keys of the window, and those that a presenter's clicker sends.
const PLAYER_KEYS = { ",": "back", ".": "step", k: "play", K: "play", Home: "first", End: "last" };
const TURNING_KEYS = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 };

const byId = (id) => document.getElementById(id);
const written = JSON.parse(byId("content").textContent);
const course = { ...written, images: loadImages(written.images) };
const places = course.lessons.flatMap((lesson) =>
  lesson.steps.map((step, index) => ({ lesson, step, index, address: stepAddress(lesson, index) })),
);
const hasOneStep = places.length === 1;
let current = null; // the place on show, or undefined for the contents

function viewOf({ lesson, step, index }) {
  return stepView(step, `${lesson.heading} · ${index + 1} of ${lesson.steps.length}`, course);
}

/** Return the address one step on (1) or back (−1). The contents lie before and after the steps. */
function neighbour(direction) {
  return places[places.indexOf(current) + direction]?.address ?? "#contents";
}

function drawNavigation() {
  const dot = ({ step, address }) =>
    el(
      "a",
      { href: address, title: step.title, "aria-label": step.title, tabindex: -1 },
      address === current.address && { "aria-current": "step" },
    );
  refill(byId("dots"), places.filter((place) => place.lesson === current?.lesson).map(dot));
  byId("back").href = neighbour(-1);
  byId("next").href = neighbour(1);
  byId("turn").hidden = !current || hasOneStep;
  byId("to-contents").hidden = hasOneStep;
}

function showAddressed() {
  const isFirstShowing = current === null;
  const opensOnStep = hasOneStep || (course.lessons.length === 1 && location.hash !== "#contents");
  current =
    places.find(({ address }) => address === location.hash) ??
    (opensOnStep ? places[0] : undefined);
  if (current) current.view ??= viewOf(current); // It is kept, with the student's changes and answers.
  byId("main").replaceChildren(current ? current.view.node : contentsView(course));
  drawNavigation();
  if (isFirstShowing) return;
  scrollTo(0, 0);
  if (!byId("turn").contains(document.activeElement))
    byId("main").querySelector("h2")?.focus({ preventScroll: true });
}

function onKey(event) {
  const { key, target } = event;
  const hasOwnUse = target.matches("input, select") && !key.startsWith("Page");
  if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey || hasOwnUse) return;
  const player = current?.view.player.node.hidden === false ? current.view.player.actions : null;
  const question = current?.view.question;
  // A clicker cannot press Show me.
  if (key === "PageDown" && question?.isOpen()) question.giveUp();
  else if (key in TURNING_KEYS && hasOneStep) player?.[TURNING_KEYS[key] > 0 ? "step" : "back"]();
  else if (key in TURNING_KEYS && (current || key === "ArrowRight"))
    location.hash = neighbour(TURNING_KEYS[key]);
  else if (key in PLAYER_KEYS && player) player[PLAYER_KEYS[key]]();
  else return;
  event.preventDefault();
}

/** Lay out every step as it begins, with its answer. A page of one step is printed as it stands. */
function fillPrintout() {
  if (hasOneStep) return;
  const views = places.map(viewOf);
  for (const view of views) view.question?.giveUp();
  refill(
    byId("printout"),
    contentsView(course),
    views.map((view) => view.node),
  );
}

addEventListener("hashchange", showAddressed);
addEventListener("keydown", onKey);
addEventListener("beforeprint", fillPrintout);
addEventListener("afterprint", () => refill(byId("printout")));
showAddressed();
