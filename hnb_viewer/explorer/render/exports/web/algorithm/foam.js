// The focus of attention mechanism (section 3), as in hnb_core/reference/foam.py.
// It knows nothing of images or shapes. The comments give the lines of the paper's pseudocode.
// Its loop is split into `choose` and `spend`, so that a student can make the choice.

/** M(H): the distance between a hypothesis's bounds. */
export function margin(H) {
  return H.upper - H.lower;
}

/** Each strategy's key for an entry of the queue. The greatest key gets the next cycle. */
export const STRATEGIES = {
  potential: (entry) => entry.predicted / 2 + entry.active * entry.gammaRise, // equation 6
  upper: (entry) => entry.upper,
  margin: (entry) => margin(entry),
  "round-robin": (entry) => -entry.spent,
};

export class Foam {
  /** Lines 1 to 11. Each hypothesis computed its first bounds when it was made. */
  constructor(hypotheses, { strategy, alpha, beta }) {
    this.hypotheses = hypotheses;
    this.keyOf = STRATEGIES[strategy];
    this.alpha = alpha;
    this.gamma = Math.max(...hypotheses.map((H) => H.lower));
    this.active = [...hypotheses.keys()]; // the set A
    this.discard();
    this.queue = hypotheses.map((H) => this.entry(H, beta * margin(H)));
  }

  /** Lines 13 to 15: return the hypothesis of greatest key, or null if the search has ended. */
  choose() {
    if (this.active.length === 1) return null; // equation 3
    let best = null; // It stays null if none of those left can be refined (equation 4).
    for (const i of this.active) {
      const { key, refinable } = this.queue[i];
      if (refinable && (best === null || key > this.queue[best].key)) best = i;
    }
    return best;
  }

  /** Lines 16 to 21: spend one cycle on a hypothesis. γ is raised before its key is computed. */
  spend(i) {
    const H = this.hypotheses[i];
    const marginBefore = margin(H);
    H.refine();
    this.gamma = Math.max(this.gamma, H.lower);
    this.discard();
    const gain = marginBefore - margin(H);
    this.queue[i] = this.entry(H, this.alpha * this.queue[i].predicted + (1 - this.alpha) * gain);
  }

  discard() {
    this.active = this.active.filter((i) => this.hypotheses[i].upper >= this.gamma);
  }

  /** Return a hypothesis's key, with all that it comes from. `predicted` is its next gain. */
  entry({ lower, upper, spent, refinable }, predicted) {
    const { gamma } = this;
    const gammaRise = Math.max(lower + predicted / 2 - gamma, 0);
    const active = this.active.length;
    const entry = { lower, upper, spent, refinable, predicted, gamma, gammaRise, active };
    return { ...entry, key: this.keyOf(entry) };
  }
}
