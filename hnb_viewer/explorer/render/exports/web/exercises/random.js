// Seeded chance, so that every student meets the same noise and the same cells.

/** Return a function that gives numbers in [0, 1), by the minimal standard generator. */
export function seededRandom(seed) {
  const modulus = 2 ** 31 - 1;
  let state = seed;
  return () => {
    state = (state * 48271) % modulus;
    return state / modulus;
  };
}
