// What a live step shows: a run, a cycle of it, and what the student has picked.

import { number } from "../common/text.js";
import { Run } from "./run.js";

export const MAX_ROWS_SHOWN = 8;
const MAX_NUMBERED_SIDE = 8; // pixels. A field no larger has its numbers written in it.

export function contains(box, [y, x]) {
  return y >= box.top && y < box.top + box.height && x >= box.left && x < box.left + box.width;
}

export class Model {
  /** `scene` is what live_scenes.py wrote for the step, and `problems` are those that it names. */
  constructor(scene, problems) {
    this.scene = scene;
    this.problems = problems;
    this.views = [];
    this.level = 0;
    this.colourNumbers = new Map(); // for each row on show, by its index, a place in the palette
    this.concealed = false; // while a question is open, whatever would answer it is hidden
    this.pointerTool = null; // an exercise's tool for the input's picture, such as the brush
    this.reset();
  }

  /** Go back to what the step began with. */
  reset() {
    const { settings, choices, cycle, selected, point, panel } = this.scene;
    Object.assign(this, { selected, point, panel });
    this.search(this.problems[this.level], settings, cycle, choices);
    this.changed = false;
    this.draw();
  }

  /** Start a new search, and show a cycle of it, or its last. The caller draws it. */
  search(problem, settings, cycle, choices = []) {
    const { game, compare } = this.scene;
    this.run = new Run(problem, settings);
    if (!game) this.run.finish(choices);
    this.compared = compare && new Run(problem, { ...settings, ...compare }).finish();
    this.state = this.run.state(Math.min(cycle, this.run.cycles));
  }

  /** Apply a student's change to `selected`, `point`, `panel`, `state` and the like. */
  change(changes = {}) {
    Object.assign(this, changes, { changed: true });
    this.draw();
  }

  changeSettings(changes) {
    const cycle = this.state.ended && !this.scene.quiet ? Infinity : this.position;
    this.search(this.problem, { ...this.run.settings, ...changes }, cycle);
    this.change();
  }

  changeField(values) {
    const field = { ...this.problem.field, values };
    this.search({ ...this.problem, field }, this.run.settings, Infinity);
    this.change();
  }

  draw() {
    this.colourNumbers = this.nextColourNumbers();
    for (const view of this.views) view.draw();
  }

  /** No two rows on show share a colour, and each keeps its own for as long as it stays on show. */
  nextColourNumbers() {
    const shown = this.shownRows.map((row) => row.index);
    if (this.hasFewRows) return new Map(shown.map((index) => [index, index]));
    const kept = new Map([...this.colourNumbers].filter(([index]) => shown.includes(index)));
    const taken = [...kept.values()];
    const free = [...shown.keys()].filter((place) => !taken.includes(place));
    return new Map(shown.map((index) => [index, kept.get(index) ?? free.shift()]));
  }

  // What `transport` needs.

  get position() {
    return this.state.cycle;
  }

  get last() {
    return this.run.cycles;
  }

  get positionText() {
    return `Cycle ${number(this.position)} of ${number(this.last)}`;
  }

  seek(cycle) {
    this.change({ state: this.run.state(cycle) });
  }

  // What the views ask.

  get problem() {
    return this.run.problem;
  }

  get isNumbered() {
    const grids = [this.problem.field, ...this.problem.placements.map(({ prior }) => prior)];
    return grids.every(({ height, width }) => Math.max(height, width) <= MAX_NUMBERED_SIDE);
  }

  /** In a game, and while a question is open, the student cannot look ahead or change the search. */
  get isLocked() {
    return this.concealed || this.scene.game;
  }

  get hasPaperBounds() {
    return this.run.settings.bounds === "paper";
  }

  /** Write a whole number of the scale's units in nats. */
  nats = (units) => number(units * this.problem.scale.unit);

  /** The state before the cycle on show, and the refined row before and after that cycle. */
  get lastCycle() {
    const { cycle, rows, refined } = this.state;
    const earlier = this.run.state(cycle - 1);
    return { earlier, before: earlier.rows[refined], after: rows[refined] };
  }

  get hasFewRows() {
    return this.state.rows.length <= MAX_ROWS_SHOWN;
  }

  /** The row in the pictures: the selected one, or the one just refined, or at the end the best. */
  get focus() {
    const { rows, refined, ended, leader } = this.state;
    return rows[this.selected ?? (ended ? null : refined)] ?? leader;
  }

  /** All rows if they are few, and otherwise the focus, the leader and the highest others. */
  get shownRows() {
    const { rows, leader } = this.state;
    if (this.hasFewRows) return rows;
    const byUpper = (a, b) => b.upper - a.upper;
    const wanted = new Set([this.focus, leader, ...[...rows].sort(byUpper)]);
    return [...wanted].slice(0, MAX_ROWS_SHOWN).sort(byUpper);
  }

  /** Return a row's colour, as CSS. On a picture, the palette is "bright". */
  colour(row, palette = "row") {
    const place = this.colourNumbers.get(row.index);
    return place === undefined ? "var(--muted)" : `var(--${palette}-${place})`;
  }

  hypothesis(row) {
    return this.run.foam.hypotheses[row.index];
  }

  partition(row) {
    return this.hypothesis(row).partition(row.spent);
  }

  /** The focus's cell at the picked point of the field, or else its cell of greatest margin. */
  get cell() {
    const { focus, point } = this;
    const cells = this.partition(focus);
    const within = point && [point[0] - focus.top, point[1] - focus.left];
    const widest = (a, b) => (b.upper - b.lower > a.upper - a.lower ? b : a);
    return (point && cells.find(({ box }) => contains(box, within))) ?? cells.reduce(widest);
  }

  /** Return a cell's logits in ascending order, as its bounds know them: the paper's round up. */
  sortedLogits(row, box) {
    const H = this.hypothesis(row);
    const known = (logit) => (this.hasPaperBounds ? H.thresholds.find((t) => t >= logit) : logit);
    return H.logits(box).map((logits) => logits.map(known).sort());
  }
}
