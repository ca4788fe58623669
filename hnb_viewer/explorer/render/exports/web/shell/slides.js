// The stage of a search that is too large to run here: the pictures that panels.py has drawn.

import { el, refill, svg, table } from "../common/dom.js";
import { transport } from "../common/transport.js";

const SHARPNESS = 2; // pixels of an image to a pixel of the page, as in panels.py
const ONLY_PICTURES = "The page cannot run this search itself, so these are pictures of it.";

/** Load every image now, since printing does not wait for any. */
export function loadImages(images) {
  return images.map((base64) => el("img", { src: `data:image/png;base64,${base64}`, alt: "" }));
}

/** Return an image with its text set over it as real text. */
function drawnPanel({ image, size: [width, height], texts, about }, images) {
  const written = texts.map(([text, x, y, length, size, fill, bold, angle]) => {
    // textLength makes the reader's font fill the room that the text was laid out in.
    const fit = text.length > 3 && { textLength: length, lengthAdjust: "spacingAndGlyphs" };
    const font = { "font-size": size, "font-weight": bold ? "bold" : "normal" };
    return svg(
      "text",
      { transform: `translate(${x} ${y}) rotate(${-angle})`, fill },
      font,
      fit,
      text,
    );
  });
  const overlay = svg("svg", { viewBox: `0 0 ${width} ${height}` }, svg("title", about), written);
  return el(
    "div.drawn",
    { "--width": `${width / SHARPNESS}px` },
    images[image].cloneNode(),
    overlay,
  );
}

function legendEntry([label, colour, form]) {
  return el("li", el(`i.${form}`, colour && { "--colour": colour }), label);
}

export function slideStage(slides, { panels, images }) {
  const [board, told, remarks] = [
    el("div.board"),
    el("p.narration", { "aria-live": "polite" }),
    el("div.remarks"),
  ];
  const timeline = {
    position: 0,
    last: slides.length - 1,
    get positionText() {
      return slides[this.position].position;
    },
    seek(position) {
      const slide = slides[position];
      const drawn = (numbers) => numbers.map((index) => drawnPanel(panels[index], images));
      this.position = position;
      refill(
        board,
        el("div.drawn-tiles", { "--count": slide.tiles.length }, drawn(slide.tiles)),
        el("div.drawn-plots", drawn(slide.plots)),
        el("ul.legend", { "aria-label": "Legend" }, slide.keys.map(legendEntry)),
      );
      told.textContent = slide.narration;
      const [header, ...rows] = slide.table;
      refill(
        remarks,
        header && table(header, rows),
        [...slide.remarks, ONLY_PICTURES].map((text) => el("p.note", text)),
      );
      player.draw();
    },
  };
  const player = transport(timeline);
  player.node.hidden = slides.length === 1;
  timeline.seek(0);
  return { node: el("div.stage", board, player.node, told, remarks), player };
}
