// The colours of pictures, as [red, green, blue]. They are the same in light and in dark.

import { clamp } from "../common/clamp.js";

// These are the colours of common/style.py.
const MARGIN_RAMP = [
  [6, 22, 26],
  [11, 70, 80],
  [18, 128, 138],
  [63, 184, 188],
  [165, 235, 230],
];
const SUM_RAMP = [
  [196, 62, 52],
  [240, 240, 238],
  [33, 102, 190],
];
const PRIOR_COLOUR = [255, 150, 0];
const INPUT_COLOUR = [120, 120, 120];

export function mixed(from, to, share) {
  return from.map((channel, i) => channel + (to[i] - channel) * share);
}

function alongRamp(colours, share) {
  const place = clamp(share, 0, 1) * (colours.length - 1);
  const before = Math.min(Math.floor(place), colours.length - 2);
  return mixed(colours[before], colours[before + 1], place - before);
}

/** White is surely shape, and black surely background. */
export function rateColour(rate) {
  const grey = 20 + 225 * rate;
  return [grey, grey, grey];
}

/** Orange where only the prior says shape, grey where only the input does, and white for both. */
export function overlayColour(inputRate, priorRate) {
  const onBackground = mixed(rateColour(0), PRIOR_COLOUR, priorRate);
  return mixed(onBackground, mixed(INPUT_COLOUR, rateColour(1), priorRate), inputRate);
}

/** Blue above 0 and red below, for a sum of two logits. Even the least sum gets a clear tint. */
export function sumColour(sum, { deltaMax }) {
  const strength = sum && 0.25 + (0.75 * Math.abs(sum)) / (2 * deltaMax);
  return alongRamp(SUM_RAMP, (1 + Math.sign(sum) * strength) / 2);
}

/** The colour of a margin, as a share of the greatest. The root keeps small cells visible. */
export function marginColour(share) {
  return alongRamp(MARGIN_RAMP, Math.cbrt(share));
}
