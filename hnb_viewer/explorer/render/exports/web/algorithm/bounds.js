// The bounds of one cell (section 6.2), as in hnb_core/reference/bounds.py.
// The evidence of a hypothesis is L(H) = Z + Σ max(0, δf + δH). Each function here bounds one
// cell's share of that sum, from summaries of the image's field f and of the prior H.

import { hingeSums, meanSummary, mSummary } from "./fields.js";

/** The share itself, for which every pixel must be visited. */
export function exactShare(field, prior) {
  return field.reduce((total, logit, i) => total + Math.max(0, logit + prior[i]), 0);
}

/** Theorem 1: call the whole cell shape or background, whichever gives more evidence. */
export function theorem1(meanOfField, meanOfPrior) {
  return Math.max(0, meanOfField + meanOfPrior); // equations 41 and 42
}

/**
 * Theorem 2: a cell's upper bound from two m-summaries, with the `merged` counts and the `terms`
 * that it comes from. On a term's `pixels`, δf + δH is at most its `height`.
 */
export function theorem2(ofField, ofPrior, thresholds) {
  const m = (thresholds.length - 1) / 2;
  const merged = [...ofField, ...ofPrior].sort((a, b) => a - b); // equation 43
  const reached = (counts, pixel) => thresholds[counts.findIndex((count) => count >= pixel)];
  const terms = [];
  for (let j = 2 * m + 1; j <= 4 * m + 1; j++) {
    let height = ((j - 2 * m) * thresholds[2 * m]) / m;
    if (thresholds[2 * m] % m) {
      // Rounding has spaced the thresholds unevenly, so look them up (equation 21).
      height = reached(ofField, merged[j]) + reached(ofPrior, merged[j]);
    }
    terms.push({ pixels: merged[j] - merged[j - 1], height });
  }
  const upper = terms.reduce((total, term) => total + term.pixels * term.height, 0); // equation 45
  return { upper, merged, terms };
}

/** Bound a cell by Theorems 1 and 2, given the logits of the field and of the prior in it. */
function paperBounds(field, prior, thresholds) {
  const summaries = [mSummary(field, thresholds), mSummary(prior, thresholds)];
  const lower = theorem1(meanSummary(field), meanSummary(prior));
  const { upper } = theorem2(...summaries, thresholds);
  // Where all the logits of one field share a threshold, no split can lower the upper bound.
  const uniform = summaries.some((counts) => counts.every((n) => n === 0 || n === field.length));
  return { lower, upper, refinable: lower < upper && !uniform };
}

/** Each threshold's two hinge sums, and the lower and the upper bound that follow from them. */
export function hingeBounds(field, prior, thresholds) {
  const opposites = thresholds.map((t) => -t);
  const [ofField, ofPrior] = [hingeSums(field, thresholds), hingeSums(prior, opposites)];
  const mean = meanSummary(prior);
  const lowers = thresholds.map((t, j) => ofField[j] - ofPrior[j] + mean + t * field.length);
  return { ofField, ofPrior, lowers, uppers: ofField.map((sum, j) => sum + ofPrior[j]) };
}

/** Bound a cell by hinge sums. This is not in the paper: docs/algorithm.md has the proofs. */
function tightBounds(field, prior, thresholds) {
  const { lowers, uppers } = hingeBounds(field, prior, thresholds);
  const lower = Math.max(...lowers);
  const upper = field.length > 1 ? Math.min(...uppers) : lower; // a pixel's lower bound is exact
  return { lower, upper, refinable: lower < upper };
}

export const BOUNDS = { paper: paperBounds, tight: tightBounds };
export const DEFAULT_M = { paper: 6, tight: 2 };
