// The incremental refinement of a hypothesis's bounds (section 6.3), as in
// hnb_core/reference/refinement.py.

import { BOUNDS } from "./bounds.js";
import { cut } from "./fields.js";

const RHO = 1.2;
const POWERS_OF_RHO = [RHO];
while (POWERS_OF_RHO.length < 255) POWERS_OF_RHO.push(POWERS_OF_RHO.at(-1) * RHO);

/** The untidy priority queue: cells whose margins are within a factor ρ share a bucket. */
class UntidyQueue {
  constructor(greatestMargin) {
    this.greatestMargin = greatestMargin;
    this.buckets = new Map(); // Bucket 0 holds the greatest margins.
  }

  /** Insert: put a cell behind the head of its bucket, where the engine puts it too. */
  insert(cell) {
    const ratio = this.greatestMargin / (cell.upper - cell.lower);
    const bucket = POWERS_OF_RHO.filter((power) => ratio >= power).length; // floor(log_ρ(ratio))
    if (!this.buckets.has(bucket)) this.buckets.set(bucket, []);
    this.buckets.get(bucket).splice(1, 0, cell);
  }

  /** GetMax: remove and return the head of the first bucket that is not empty. */
  getMax() {
    const bucket = Math.min(...this.buckets.keys());
    const cell = this.buckets.get(bucket).shift();
    if (!this.buckets.get(bucket).length) this.buckets.delete(bucket);
    return cell;
  }
}

/** π(ω): halve a box along every axis on which it is longer than one pixel. */
function split(box) {
  const halves = (start, length) => {
    const first = Math.floor(length / 2);
    const both = [
      [start, first],
      [start + first, length - first],
    ];
    return first ? both : [[start, length]];
  };
  return halves(box.top, box.height).flatMap(([top, height]) =>
    halves(box.left, box.width).map(([left, width]) => ({ top, left, height, width })),
  );
}

/** A prior laid on the field, with a partition of its support that gets finer at each cycle. */
export class Hypothesis {
  /** ComputeBounds, for the partition whose only cell is the whole support (equation 47). */
  constructor(field, prior, scale, bounds, m, logPrior = 0) {
    this.field = field;
    this.prior = prior;
    this.cellBounds = BOUNDS[bounds];
    this.thresholds = scale.thresholds(m);
    this.queue = new UntidyQueue(2 * scale.deltaMax * prior.values.length);
    this.spent = 0;
    this.cells = []; // Those that have been split stay, so that `partition` can look back.
    this.lower = this.upper = scale.constantTerm(prior.values) + logPrior;
    this.addCell({ top: 0, left: 0, height: prior.height, width: prior.width });
  }

  /** Whether any cell is still worth splitting. */
  get refinable() {
    return this.queue.buckets.size > 0;
  }

  /** RefineBounds: replace the cell of greatest margin by its parts (equations 48 and 49). */
  refine() {
    const cell = this.queue.getMax();
    cell.splitAt = ++this.spent;
    this.lower -= cell.lower;
    this.upper -= cell.upper;
    for (const box of split(cell.box)) this.addCell(box);
  }

  /** Return the cells as they were after so many cycles of this hypothesis. */
  partition(spent) {
    return this.cells.filter((cell) => cell.madeAt <= spent && spent < cell.splitAt);
  }

  /** Return the logits of the field and of the prior in a box of the support. */
  logits(box) {
    return [cut(this.field, box).values, cut(this.prior, box).values];
  }

  addCell(box) {
    const bounds = this.cellBounds(...this.logits(box), this.thresholds);
    const cell = { box, ...bounds, madeAt: this.spent, splitAt: Infinity };
    this.lower += cell.lower;
    this.upper += cell.upper;
    this.cells.push(cell);
    if (cell.refinable) this.queue.insert(cell);
  }
}
