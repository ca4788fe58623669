/** Return the number nearest to `value` from `least` to `most`. */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(value, most));
}
