// One captioned picture: a canvas of pixels under an SVG of marks, which takes clicks and keys.

import { clamp } from "../common/clamp.js";
import { el, refill, svg } from "../common/dom.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const DARKEST_UNDER_BLACK_TEXT = 135; // of 255

/** Return an outline round a box, in a picture's pixels. */
export function outline(kind, { top, left, height, width }, ...parts) {
  return svg(`rect.${kind}`, { x: left, y: top, width, height }, parts);
}

/** Return a text in the middle of a box, in black or white to suit the colour under it. */
export function inscription(text, { top, left, height, width }, [red, green, blue], size) {
  const isLight = 0.3 * red + 0.59 * green + 0.11 * blue > DARKEST_UNDER_BLACK_TEXT;
  // Browsers misplace a font that is less than a unit high, so a larger one is scaled down.
  const transform = `translate(${left + width / 2} ${top + height / 2}) scale(${size / 20})`;
  return svg("text", { transform, "font-size": 20, fill: isLight ? "#111" : "#fff" }, text);
}

/**
 * Return a tile, whose `show` takes a picture:
 * { title, height, width, colour(i), text?(i), marks?, accent?, tool? }.
 * A tool is { hint, press(pixel), drag?(pixel), arrow(dy, dx), enter?() }.
 */
export function tile() {
  const [canvas, marks, caption] = [el("canvas"), svg("svg"), el("figcaption")];
  const frame = el("div.frame", canvas, marks);
  const node = el("figure.tile", caption, frame);
  let shown = null;

  function pixelAt({ clientX, clientY }) {
    const { top, left, height, width } = canvas.getBoundingClientRect();
    const along = (share, length) => clamp(Math.floor(share * length), 0, length - 1);
    return [
      along((clientY - top) / height, shown.height),
      along((clientX - left) / width, shown.width),
    ];
  }

  // A tool that drags acts at once. Any other waits for a click, so that a finger can scroll.
  frame.addEventListener("pointerdown", (event) => {
    if (!shown.tool?.drag || event.button) return;
    frame.setPointerCapture(event.pointerId);
    shown.tool.press(pixelAt(event));
  });
  frame.addEventListener("pointermove", (event) => {
    if (frame.hasPointerCapture(event.pointerId)) shown.tool?.drag?.(pixelAt(event));
  });
  frame.addEventListener("click", (event) => {
    if (!shown.tool?.drag) shown.tool?.press(pixelAt(event));
  });
  frame.addEventListener("keydown", (event) => {
    // After a click with the mouse, the arrows should still turn the lesson's steps.
    if (!shown.tool || !frame.dataset.byKeyboard) return;
    if (event.key in ARROWS) shown.tool.arrow(...ARROWS[event.key]);
    else if (event.key === "Enter" || event.key === " ") shown.tool.enter?.();
    else return;
    event.preventDefault();
  });
  frame.addEventListener("focus", () => {
    frame.dataset.byKeyboard = frame.matches(":focus-visible") ? "yes" : "";
  });

  function show(picture) {
    const { title, height, width, colour, text, tool } = picture;
    shown = picture;
    Object.assign(canvas, { height, width });
    const image = new ImageData(width, height);
    const numbers = [];
    for (let i = 0; i < height * width; i++) {
      const rgb = colour(i);
      image.data.set(rgb, 4 * i);
      image.data[4 * i + 3] = 255;
      if (!text) continue;
      const pixel = { top: Math.floor(i / width), left: i % width, height: 1, width: 1 };
      numbers.push(inscription(text(i), pixel, rgb, text(i).length > 3 ? 0.3 : 0.42));
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
    marks.setAttribute("viewBox", `0 0 ${width} ${height}`);
    refill(marks, numbers, picture.marks);
    const swatch = picture.accent && el("i.swatch", { "--colour": picture.accent });
    refill(caption, swatch, title);
    frame.style.setProperty("--aspect", width / height);
    frame.classList.toggle("drags", Boolean(tool?.drag));
    frame.tabIndex = tool ? 0 : -1;
    frame.setAttribute("role", tool ? "application" : "group");
    frame.setAttribute("aria-label", tool ? `${title}. ${tool.hint}` : title);
  }

  return { node, show };
}
