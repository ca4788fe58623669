// The pictures of a live step, by the names that lesson files use for them.

import { meanSummary } from "../algorithm/fields.js";
import { margin } from "../algorithm/foam.js";
import { support } from "../algorithm/search.js";
import { el } from "../common/dom.js";
import { marginColour, mixed, rateColour, sumColour } from "./colours.js";
import { contains } from "./model.js";
import { inscription, outline, tile } from "./tile.js";

const SHOWING_THROUGH = 0.16; // how much of the input is mixed into a partition's colours

/** Return the tool that picks a cell of a row. `origin` is the picture's corner in the field. */
function cellPicker(model, row, origin) {
  const pick = (point) => model.change({ selected: row.index, point, panel: "cell" });
  return {
    hint: "The arrow keys pick a cell.",
    press([y, x]) {
      const point = [y + origin.top, x + origin.left];
      if (contains(support(row), point)) pick(point);
    },
    enter: () => pick(model.point),
    arrow(dy, dx) {
      const { top, left, height, width } = model.cell.box;
      const beyond = (start, length, way) => start + (way > 0 ? length : way);
      const point = [row.top + beyond(top, height, dy), row.left + beyond(left, width, dx)];
      pick(contains(support(row), point) ? point : model.point);
    },
  };
}

function pickedCellMark(model, row, origin) {
  if (row !== model.focus || model.panel !== "cell") return null;
  const { box } = model.cell;
  const [top, left] = [box.top + row.top - origin.top, box.left + row.left - origin.left];
  return ["picked-edge", "picked"].map((kind) => outline(kind, { ...box, top, left }));
}

function inputPicture(model, title, write) {
  const { field, scale } = model.problem;
  const { focus, pointerTool } = model;
  const origin = { top: 0, left: 0 };
  const framed = (model.hasFewRows ? model.state.rows : [focus]).filter(
    (row) => row.prior.values.length < field.values.length,
  );
  const frames = framed.map((row) =>
    outline(row.isActive ? "support" : "support.discarded", support(row), {
      "--colour": model.colour(row, "bright"),
    }),
  );
  return {
    ...field,
    title,
    colour: (i) => rateColour(scale.rate(field.values[i])),
    text: model.isNumbered && ((i) => write(field.values[i], scale)),
    marks: [frames, pickedCellMark(model, focus, origin), pointerTool?.mark()],
    tool: model.isLocked ? null : (pointerTool ?? cellPicker(model, focus, origin)),
  };
}

/** Return a picture of a row's support. With `written`, those logits are written in its pixels. */
function supportPicture(model, row, title, colour, written, marks = null) {
  return {
    ...support(row),
    title,
    colour,
    accent: model.colour(row),
    text: model.isNumbered && written && ((i) => model.nats(written[i])),
    marks: [marks, pickedCellMark(model, row, row)],
    tool: model.isLocked ? null : cellPicker(model, row, row),
  };
}

/** Return a value for each pixel of a row's support. `ofCell` gives a function of a cell's pixels. */
function byCell(model, row, ofCell) {
  const values = new Array(row.prior.values.length);
  for (const cell of model.partition(row)) {
    const { top, left, height, width } = cell.box;
    const ofPixel = ofCell(cell);
    for (let k = 0; k < height * width; k++) {
      values[(top + Math.floor(k / width)) * row.prior.width + left + (k % width)] = ofPixel(k);
    }
  }
  return values;
}

function cellEdges(model, row) {
  return model
    .partition(row)
    .map(({ box }) => outline(model.isNumbered ? "edge.thick" : "edge", box));
}

/** Beside the input's chances, a prior is written as chances too. */
function priorPicture(model, row) {
  const rate = (i) => model.problem.scale.rate(row.prior.values[i]);
  const colour = (i) => rateColour(rate(i));
  const picture = supportPicture(model, row, `Prior of ${row.name}`, colour, row.prior.values);
  const asChances = picture.text && model.scene.pictures.includes("rates");
  return asChances ? { ...picture, text: (i) => rate(i).toFixed(2) } : picture;
}

function sumPicture(model, title, sums) {
  const colour = (i) => sumColour(sums[i], model.problem.scale);
  return supportPicture(model, model.focus, title, colour, sums, cellEdges(model, model.focus));
}

function shapePicture(model, title, shareOfCell) {
  const shares = byCell(model, model.focus, ({ box }) => {
    const share = shareOfCell(box);
    return () => share;
  });
  const edges = cellEdges(model, model.focus);
  return supportPicture(model, model.focus, title, (i) => rateColour(shares[i]), null, edges);
}

/** Return the sums of a cell's sorted logits, the greatest first. */
function pairedSums(model, box) {
  const [field, prior] = model.sortedLogits(model.focus, box);
  return field.map((logit, i) => logit + prior[i]).reverse();
}

function partitionPicture(model, row, title) {
  const { scale } = model.problem;
  const greatest = Math.max(...model.run.foam.hypotheses.map((H) => margin(H.cells[0])), 1);
  const colourOf = (cell) => marginColour(margin(cell) / greatest);
  const colours = byCell(model, row, (cell) => {
    const colour = colourOf(cell);
    return () => colour;
  });
  const under = model.hypothesis(row).field.values;
  const share = model.isNumbered ? 0 : SHOWING_THROUGH;
  const colour = (i) => mixed(colours[i], rateColour(scale.rate(under[i])), share);
  const bounds = (cell) => {
    const ends = new Set([cell.lower, cell.upper].map(model.nats));
    const text = [...ends].join(" to ");
    return inscription(
      text,
      cell.box,
      colourOf(cell),
      Math.min(0.42, (1.5 * cell.box.width) / text.length),
    );
  };
  const texts = model.isNumbered && !model.concealed && model.partition(row).map(bounds);
  return supportPicture(model, row, title, colour, null, [cellEdges(model, row), texts]);
}

const PICTURES = {
  rates: (model) =>
    inputPicture(model, "Input BF: chances p", (logit, scale) => scale.rate(logit).toFixed(2)),
  field: (model) => {
    const title = model.isNumbered ? "Input BF: logits δ" : "Input BF";
    return inputPicture(model, title, model.nats);
  },
  prior: (model) => priorPicture(model, model.focus),
  "versus prior": (model) => priorPicture(model, model.state.rows[model.scene.versus]),
  sum: (model) => {
    const { field, prior } = model.hypothesis(model.focus);
    return sumPicture(
      model,
      "Input + prior",
      field.values.map((logit, i) => logit + prior.values[i]),
    );
  },
  pairs: (model) => {
    const sums = byCell(model, model.focus, ({ box }) => {
      const paired = pairedSums(model, box);
      return (k) => paired[k];
    });
    return sumPicture(model, "Sorted, then added", sums);
  },
  discrete: (model) =>
    shapePicture(model, "Discrete shape", (box) => {
      const [field, prior] = model.hypothesis(model.focus).logits(box);
      return meanSummary(field) + meanSummary(prior) > 0 ? 1 : 0; // equation 42
    }),
  semidiscrete: (model) =>
    shapePicture(model, "Semidiscrete shape", (box) => {
      const signs = pairedSums(model, box).map(Math.sign);
      return (1 + meanSummary(signs) / signs.length) / 2; // the middle of equation 46's interval
    }),
  partition: (model) => partitionPicture(model, model.focus, `Cells of ${model.focus.name}`),
  partitions: (model) =>
    model.shownRows.map((row) => ({
      ...partitionPicture(model, row, row.name),
      faded: !row.isActive,
    })),
};

/** Return the view of a step's pictures. Tiles are reused, so that they keep the pointer. */
export function picturesView(model) {
  const node = el("div.tiles");
  const tiles = [];

  function draw() {
    const named = (name) => [PICTURES[name](model)].flat().map((picture) => ({ ...picture, name }));
    const pictures = model.scene.pictures.flatMap(named);
    node.style.setProperty("--count", pictures.length);
    node.dataset.count = pictures.length;
    pictures.forEach((picture, i) => {
      if (!tiles[i]) {
        tiles[i] = tile();
        node.append(tiles[i].node);
      }
      const isLit = picture.name === model.scene.spotlight && picture.name !== "partitions";
      tiles[i].show(picture);
      tiles[i].node.classList.toggle("spotlight", isLit);
      tiles[i].node.classList.toggle("faded", Boolean(picture.faded));
    });
  }

  return { node, draw };
}
