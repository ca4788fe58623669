// Bernoulli fields and their summaries (section 5), as in hnb_core/reference/fields.py.
// Logits are whole multiples of a small unit, so that sums are exact and ties are true ties.
// A grid is { height, width, values }, row by row. A box is { top, left, height, width }.

/** The logits for one ε: whole numbers from −δmax to δmax, each worth `unit` nats. */
export class Scale {
  constructor(epsilon) {
    const nats = Math.log((1 - epsilon) / epsilon);
    this.epsilon = epsilon;
    // At least 1,500 steps to a nat, in a total that every m up to 10 divides.
    this.deltaMax = 5040 * Math.ceil((nats * 1500) / 5040);
    this.unit = nats / this.deltaMax;
  }

  /** Definition 3: the success rate p whose logit is δ = log(p / (1 − p)). */
  rate(logit) {
    return 1 / (1 + Math.exp(-logit * this.unit));
  }

  /** Definition 3: Z = Σ log(1 − p), here less log(1 − ε) for each pixel. */
  constantTerm(logits) {
    const ofBackground = Math.log(1 - this.epsilon);
    const ofPixel = (logit) => -Math.log1p(Math.exp(logit * this.unit)) - ofBackground;
    return logits.reduce((total, logit) => total + Math.round(ofPixel(logit) / this.unit), 0);
  }

  /** Return t_j = j·δmax/m for j = −m … m, rounded towards zero. */
  thresholds(m) {
    return Array.from({ length: 2 * m + 1 }, (_, i) => Math.trunc(((i - m) * this.deltaMax) / m));
  }
}

/** Return a box of a grid as a grid of its own, with `outside` wherever it overhangs. */
export function cut(grid, { top, left, height, width }, outside = 0) {
  const values = new Int32Array(height * width).fill(outside);
  for (let y = Math.max(top, 0); y < Math.min(top + height, grid.height); y++) {
    for (let x = Math.max(left, 0); x < Math.min(left + width, grid.width); x++) {
      values[(y - top) * width + x - left] = grid.values[y * grid.width + x];
    }
  }
  return { height, width, values };
}

// The paper and the engine take summaries from integral images, in constant time whatever the size
// of the cell. These functions compute the same numbers from the cell's logits.

/** Definition 11, equation 23: the sum of the logits in a cell. */
export function meanSummary(cell) {
  return cell.reduce((total, logit) => total + logit, 0);
}

/** Definition 11, equation 20: for each threshold, how many of a cell's logits are at most that. */
export function mSummary(cell, thresholds) {
  return thresholds.map((t) => {
    let count = 0;
    for (let i = 0; i < cell.length; i++) if (cell[i] <= t) count++;
    return count;
  });
}

/** F(t) = Σ max(0, δ − t) for each threshold: the summary that the `tight` bounds use. */
export function hingeSums(cell, thresholds) {
  return thresholds.map((t) => {
    let total = 0;
    for (let i = 0; i < cell.length; i++) if (cell[i] > t) total += cell[i] - t;
    return total;
  });
}
