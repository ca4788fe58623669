// Numbers and prose, written as the window writes them.

import { el } from "./dom.js";

/** Write a number with thousands separated, and decimals only where they matter. */
export function number(value) {
  const size = Math.abs(value);
  if (size < 1e-9) return "0";
  const digits =
    size >= 10 ? { maximumFractionDigits: size >= 1000 ? 0 : 1 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", digits).replace("-", "−");
}

/** Write a number that follows a + or a −. */
export function operand(value) {
  return value < 0 ? `(${number(value)})` : number(value);
}

/** Write "1 cell" or "1,024 cells". */
export function counted(count, noun, plural = `${noun}s`) {
  return `${number(count)} ${count === 1 ? noun : plural}`;
}

/** Return a text as parts, so that no line ends within a name such as “A (64, 64)”. */
export function withWholeNames(text) {
  const parts = text.split(/(\S{1,20} \([-−]?\d+, [-−]?\d+\))/);
  return parts.map((part, i) => (i % 2 ? el("span.whole", part) : part));
}

/** Return the elements of the paragraphs that teaching/prose.py has read. */
export function prose(paragraphs) {
  const span = ([text, tags]) => tags.reduce((inner, tag) => el(tag, inner), withWholeNames(text));
  return paragraphs.map(([spans, setOff]) => el(setOff ? "p.formula" : "p", spans.map(span)));
}
