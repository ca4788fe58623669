// A search with its trace, from which any of its cycles can be shown. Its values are in nats.

import { Scale } from "../algorithm/fields.js";
import { cycles, startSearch } from "../algorithm/search.js";

const MAX_CYCLES = 20000; // A longer search is cut short, so that the page stays responsive.

/** Return the problem that live_scenes.py has written. */
export function readProblem({ epsilon, field, priors, placements }) {
  const grid = ({ height, width, base64 }) => {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    return { height, width, values: Int32Array.from(new Int16Array(bytes.buffer)) };
  };
  const grids = priors.map(grid);
  const placed = ([name, prior, top, left, logPrior]) => {
    return { name, label: priors[prior].label, prior: grids[prior], top, left, logPrior };
  };
  return { scale: new Scale(epsilon), field: grid(field), placements: placements.map(placed) };
}

export class Run {
  /** Start a search. Its `trace` has an item for each cycle, and one for the first bounds. */
  constructor(problem, settings) {
    this.problem = problem;
    this.settings = settings;
    this.foam = startSearch(problem, settings);
    // For each hypothesis, every entry that it has had in the queue.
    this.tracks = this.foam.queue.map((_, row) => [this.entryInNats(row, 0)]);
    this.trace = [];
    this.record(null, false);
  }

  get cycles() {
    return this.trace.length - 1;
  }

  get done() {
    return this.foam.choose() === null;
  }

  /** Spend a cycle that the strategy did not choose. */
  force(row) {
    this.foam.spend(row);
    this.record(row, true);
  }

  /** Run to the end, after `choices`: a row for each first cycle, or null for the strategy's. */
  finish(choices = []) {
    const chosen = cycles(this.foam);
    for (const row of choices) {
      if (row === null) this.record(chosen.next().value, false);
      else this.force(row);
    }
    for (const row of chosen) {
      this.record(row, false);
      if (this.cycles >= MAX_CYCLES) break;
    }
    return this;
  }

  /** Return the search after a cycle: its item of the trace, with all `rows` and the `leader`. */
  state(cycle) {
    const { gamma } = this.trace[cycle];
    const rows = this.tracks.map((track, index) => {
      const entry = track.findLast((item) => item.cycle <= cycle);
      return { ...entry, ...this.problem.placements[index], index, isActive: entry.upper >= gamma };
    });
    const leader = rows.reduce((best, row) => {
      return (row.lower - best.lower || row.upper - best.upper) > 0 ? row : best;
    });
    return { ...this.trace[cycle], cycle, rows, leader, ended: cycle === this.cycles && this.done };
  }

  record(refined, forced) {
    const { active, hypotheses, gamma } = this.foam;
    const { unit } = this.problem.scale;
    const potential =
      active.reduce((total, row) => total + hypotheses[row].upper - gamma, 0) * unit;
    this.trace.push({ refined, forced, gamma: gamma * unit, active: active.length, potential });
    if (refined !== null) this.tracks[refined].push(this.entryInNats(refined, this.cycles));
  }

  entryInNats(row, cycle) {
    const entry = { ...this.foam.queue[row], cycle };
    const names = ["lower", "upper", "predicted", "gamma", "gammaRise"];
    if (this.settings.strategy !== "round-robin") names.push("key"); // Its key counts cycles.
    for (const name of names) entry[name] *= this.problem.scale.unit;
    return entry;
  }
}
