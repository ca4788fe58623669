// Builds elements. Text only ever goes in as text nodes, so no label is read as markup.

function filled(node, classes, parts) {
  if (classes.length) node.classList.add(...classes);
  for (const part of parts.flat(Infinity)) {
    if (part instanceof Node || typeof part === "string") node.append(part);
    else if (part) for (const [name, value] of Object.entries(part)) assign(node, name, value);
  }
  return node;
}

function assign(node, name, value) {
  if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
  else if (name.startsWith("--")) node.style.setProperty(name, value);
  else if (value !== undefined) node.setAttribute(name, value);
}

/**
 * Make an element from a tag with classes, such as "p.note". Each part is a child, a text, a list
 * of parts, or an object of attributes, listeners (onclick) and CSS variables (--size).
 * A part that is false or null is left out.
 */
export function el(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return filled(document.createElement(tag), classes, parts);
}

/** As `el`, for the elements of an SVG. */
export function svg(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, parts);
}

/** Replace a node's content. The keyboard's focus goes to the new element of the same data-key. */
export function refill(node, ...parts) {
  const key = node.contains(document.activeElement) && document.activeElement.dataset.key;
  node.replaceChildren();
  filled(node, [], parts);
  if (key) node.querySelector(`[data-key="${key}"]`)?.focus({ preventScroll: true });
}

export function button(text, onclick, ...parts) {
  return el("button", { type: "button", onclick }, text, parts);
}

/** Return a row of buttons, of which the one for `current` is pressed. `options` are [value, text]. */
export function switches(label, options, current, choose) {
  const buttons = options.map(([value, text], i) =>
    button(text, () => choose(value), {
      "aria-pressed": value === current,
      "data-key": `${label}-${i}`,
    }),
  );
  return el("div.switches", { role: "group", "aria-label": label }, buttons);
}

/** Return a table that scrolls sideways if it must. Each row begins with its heading. */
export function table(header, rows) {
  const row = ([heading, ...cells]) =>
    el(
      "tr",
      el("th", { scope: "row" }, heading),
      cells.map((cell) => el("td", cell)),
    );
  const headings = header.map((text) => el("th", { scope: "col" }, text));
  return el(
    "div.scrolls",
    el("table", el("thead", el("tr", headings)), el("tbody", rows.map(row))),
  );
}
