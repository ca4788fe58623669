// Lets the student pair a cell's logits by hand, and find that nothing beats sorting them.

import { exactShare } from "../algorithm/bounds.js";
import { button, el, refill } from "../common/dom.js";
import { seededRandom } from "./random.js";

const MAX_PAIRS = 16; // Of a larger cell, so many evenly spaced pixels are taken.

export function pairingExercise(model) {
  const node = el("section.card.pairing");
  const random = seededRandom(48611);
  let [source, field, prior, held] = ["", [], [], null];

  /** Start again from the picture whenever the cell's logits are others than before. */
  function takeCell() {
    const logits = model.hypothesis(model.focus).logits(model.cell.box);
    const count = Math.min(logits[0].length, MAX_PAIRS);
    const sampled = logits.map((all) =>
      Array.from({ length: count }, (_, i) => all[Math.floor((i * all.length) / count)]),
    );
    if (String(sampled) !== source)
      [source, field, prior, held] = [String(sampled), ...sampled, null];
  }

  function press(i) {
    if (held !== null) [prior[held], prior[i]] = [prior[i], prior[held]];
    held = held === null ? i : null;
    draw();
  }

  const descending = (logits) => [...logits].sort((a, b) => b - a);

  function sort() {
    [field, prior, held] = [descending(field), descending(prior), null];
    draw();
  }

  function shuffle() {
    const unplaced = [...prior];
    prior = prior.map(() => unplaced.splice(Math.floor(random() * unplaced.length), 1)[0]);
    draw();
  }

  function draw() {
    takeCell();
    const { nats } = model;
    const [total, best] = [
      exactShare(field, prior),
      exactShare(descending(field), descending(prior)),
    ];
    const pair = (logit, i) =>
      el(
        "div.pair",
        el("span", nats(logit)),
        button(nats(prior[i]), () => press(i), {
          "aria-pressed": held === i,
          "aria-label": `The prior's ${nats(prior[i])}, paired with ${nats(logit)}`,
          "data-key": `pair-${i}`,
        }),
        el(logit + prior[i] > 0 ? "b" : "span.note", nats(Math.max(0, logit + prior[i]))),
      );
    const verdict =
      total === best ? "That equals sorting. No swap can beat it." : `Sorting gets ${nats(best)}.`;
    refill(
      node,
      el("h3", "Can you beat sorting?"),
      el(
        "p.note",
        "Above are the input's logits, and below each pair is max(0, its sum). Press two of the prior's logits to swap them.",
      ),
      el("div.pairs", field.map(pair)),
      el(
        "div.toolbar",
        el("p", { role: "status" }, "Your pairs total ", el("b", nats(total)), `. ${verdict}`),
        button("Shuffle", shuffle, { "data-key": "shuffle" }),
        button("Sort", sort, { "data-key": "sort" }),
      ),
    );
  }

  return { below: { node, draw } };
}
