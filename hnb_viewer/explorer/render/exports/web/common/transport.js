// The buttons and the slider that move through the cycles of a search.

import { clamp } from "./clamp.js";
import { button, el } from "./dom.js";

const LONGEST_PAUSE = 900; // milliseconds between two cycles: time to see what a cycle did
const SHORTEST_PAUSE = 40;
const PLAYING_TIME = 20000; // A long run is played faster, so that it takes about this long.

/** `timeline` has `position`, `last`, `positionText` and `seek(position)`. */
export function transport(timeline) {
  let timer = null;

  function pause() {
    clearTimeout(timer);
    timer = null;
    play.textContent = "Play";
  }

  function playFrom(position) {
    timeline.seek(Math.min(position, timeline.last));
    if (position >= timeline.last || !node.isConnected) return pause();
    const wait = Math.min(PLAYING_TIME / timeline.last, LONGEST_PAUSE);
    const stride = Math.ceil(SHORTEST_PAUSE / wait);
    play.textContent = "Pause";
    timer = setTimeout(() => playFrom(timeline.position + stride), wait * stride);
  }

  function goTo(position) {
    pause();
    timeline.seek(clamp(position, 0, timeline.last));
  }

  const actions = {
    first: () => goTo(0),
    back: () => goTo(timeline.position - 1),
    step: () => goTo(timeline.position + 1),
    last: () => goTo(timeline.last),
    play: () => {
      if (timer !== null) pause();
      else playFrom(timeline.position === timeline.last ? 0 : timeline.position + 1);
    },
  };
  const control = (name, text, label, key) =>
    button(text, actions[name], { "aria-label": label, title: `${label} (${key})` });
  const backward = [
    control("first", "|◀\ufe0e", "Rewind", "Home"),
    control("back", "◀\ufe0e", "One cycle back", ","),
  ];
  const step = control("step", "Step ▶\ufe0e", "Step", ".");
  const last = control("last", "▶\ufe0e|", "Run to the end", "End");
  const play = button("Play", actions.play, { class: "play", title: "Play or pause (K)" });
  const slider = el("input", { type: "range", min: 0, "aria-label": "Cycle" });
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  const readout = el("span.position");
  const node = el("div.transport", backward, step, play, last, slider, readout);

  function draw() {
    slider.max = timeline.last;
    slider.value = timeline.position;
    slider.setAttribute("aria-valuetext", timeline.positionText);
    readout.textContent = timeline.positionText;
    for (const b of backward) b.setAttribute("aria-disabled", timeline.position === 0);
    for (const b of [step, last])
      b.setAttribute("aria-disabled", timeline.position === timeline.last);
  }

  return { node, draw, actions };
}
