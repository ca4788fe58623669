// Shows the slides that page.py has written into the element "data".
// All text goes in through textContent, so nothing in the data is ever read as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const { slides, panels, images } = JSON.parse(byId("data").textContent);
const SHARPNESS = 2; // pixels of an image to a pixel of the page, as in panels.py
const CYCLE_MILLISECONDS = 600;
const last = slides.length - 1;
let current = 0;
let timer = null;

function element(name, text = "") {
  return Object.assign(document.createElement(name), { textContent: text });
}

function svgElement(name, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  return node;
}

// Panels are kept once built, so that one that has not changed does not flicker.
const built = new Map();

function panel(number, place) {
  const key = `${number} ${place}`;
  if (!built.has(key)) {
    const { image, size: [width, height], texts, about } = panels[number];
    const svg = svgElement("svg", { viewBox: `0 0 ${width} ${height}`, width: width / SHARPNESS });
    svg.style.setProperty("--width", `${width / SHARPNESS}px`);
    const href = `data:image/png;base64,${images[image]}`;
    svg.append(svgElement("title", {}, about), svgElement("image", { href, width, height }));
    for (const [text, x, y, length, size, fill, bold, angle] of texts) {
      // textLength makes the reader's font fill the room that the text was laid out in.
      const fit = text.length > 3 ? { textLength: length, lengthAdjust: "spacingAndGlyphs" } : {};
      const font = { "font-size": size, "font-weight": bold ? "bold" : "normal" };
      const transform = `translate(${x} ${y}) rotate(${-angle})`;
      svg.append(svgElement("text", { transform, fill, ...font, ...fit }, text));
    }
    built.set(key, svg);
  }
  return built.get(key);
}

function legendEntry([label, colour, form]) {
  const mark = Object.assign(element("i"), { className: form });
  mark.style.color = colour ?? "";
  const entry = element("li", label);
  entry.prepend(mark);
  return entry;
}

function codeLine([text, value], isCurrent) {
  const line = element("li", text);
  line.append(element("span", value));
  if (isCurrent) line.setAttribute("aria-current", "step");
  return line;
}

function tableRow(texts, index) {
  const row = element("tr");
  row.append(...texts.map((text) => element(index ? "td" : "th", text)));
  return row;
}

function show(index) {
  current = Math.max(0, Math.min(index, last));
  const slide = slides[current];
  for (const id of ["position", "lesson", "narration", "counters"]) {
    byId(id).textContent = slide[id] ?? "";
  }
  const count = slide.tiles.length;
  byId("pictures").style.setProperty("--across", count <= 8 ? count : Math.ceil(count / 2));
  byId("tiles").replaceChildren(...slide.tiles.map(panel));
  byId("cell").replaceChildren(...slide.cell.map(panel));
  byId("plots").replaceChildren(...slide.plots.map(panel));
  const plotWidths = slide.plots.map((number) => panels[number].size[0] / SHARPNESS);
  byId("plots").style.setProperty("--widest", `${Math.max(0, ...plotWidths)}px`);
  byId("table").replaceChildren(...slide.table.map(tableRow));
  byId("keys").replaceChildren(...slide.keys.map(legendEntry));
  byId("remarks").replaceChildren(...slide.remarks.map((text) => element("p", text)));
  byId("code").replaceChildren(...slide.code.map((line, i) => codeLine(line, i === slide.line)));
  byId("slider").value = current;
  byId("slider").setAttribute("aria-valuetext", slide.position);
  for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", current === 0);
  for (const id of ["step", "last"]) byId(id).setAttribute("aria-disabled", current === last);
}

function pause() {
  clearTimeout(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function playFrom(index) {
  show(index);
  if (current === last) return pause();
  byId("play").textContent = "Pause";
  timer = setTimeout(() => playFrom(current + 1), slides[current].milliseconds ?? CYCLE_MILLISECONDS);
}

function goTo(index) {
  pause();
  show(index);
}

const actions = {
  first: () => goTo(0),
  back: () => goTo(current - 1),
  step: () => goTo(current + 1),
  last: () => goTo(last),
  play: () => (timer === null ? playFrom(current === last ? 0 : current) : pause()),
};
// The explorer's keys, the arrows, and those that a presenter's clicker sends.
const keys = {
  Home: "first", End: "last", " ": "play", k: "play", K: "play",
  ArrowLeft: "back", PageUp: "back", ",": "back",
  ArrowRight: "step", PageDown: "step", ".": "step",
};

for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("slider").max = last;
byId("slider").addEventListener("input", (event) => goTo(Number(event.target.value)));
document.addEventListener("keydown", (event) => {
  const pressesButton = event.key === " " && event.target.matches("button:focus-visible");
  if (event.altKey || event.ctrlKey || event.metaKey || pressesButton || !keys[event.key]) return;
  event.preventDefault();
  actions[keys[event.key]]();
});
// After a click with the mouse, Space should play, and not press that button again.
document.querySelector("nav").addEventListener("click", (event) => event.detail && event.target.blur());
show(0);
