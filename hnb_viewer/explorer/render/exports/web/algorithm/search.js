// The whole algorithm, as in hnb_core/reference/search.py: list the hypotheses (section 4), and
// let the FoAM choose among them.
// A problem is { scale, field, placements }, and a placement { name, prior, top, left, logPrior }.

import { cut } from "./fields.js";
import { Foam } from "./foam.js";
import { Hypothesis } from "./refinement.js";

/** Return the box of the field that a placed prior covers. */
export function support({ prior, top, left }) {
  return { top, left, height: prior.height, width: prior.width };
}

/** Return the part of the field under a placed prior. Whatever lies outside is background. */
export function fieldUnder({ field, scale }, placement) {
  return cut(field, support(placement), -scale.deltaMax);
}

/** Bound every hypothesis once, and return their FoAM. */
export function startSearch(problem, settings) {
  const hypotheses = problem.placements.map((placement) => {
    const { prior, logPrior } = placement;
    const under = fieldUnder(problem, placement);
    return new Hypothesis(under, prior, problem.scale, settings.bounds, settings.m, logPrior);
  });
  return new Foam(hypotheses, settings);
}

/** Spend one cycle after another, and yield the index of the hypothesis that got each. */
export function* cycles(foam) {
  for (let i = foam.choose(); i !== null; i = foam.choose()) {
    foam.spend(i);
    yield i;
  }
}
