// How a summary of a cell comes from four entries of an integral image (section 5.4).

import { cut, meanSummary } from "../algorithm/fields.js";
import { el } from "../common/dom.js";
import { number, operand } from "../common/text.js";

/** Return the card for the input's total, or with `model.integralOf` for its count at a threshold. */
export function lookUpsCard(model) {
  const { field, scale } = model.problem;
  const { focus, cell } = model;
  const thresholds = model.hasPaperBounds ? model.hypothesis(focus).thresholds : [];
  const threshold = thresholds[model.integralOf];
  const isCount = threshold !== undefined;
  const summed = isCount
    ? { ...field, values: field.values.map((logit) => logit <= threshold) }
    : field;
  const entry = (height, width) => {
    const above = cut(summed, {
      top: 0,
      left: 0,
      height: Math.max(height, 0),
      width: Math.max(width, 0),
    });
    return meanSummary(above.values) * (isCount ? 1 : scale.unit);
  };

  const [top, left] = [focus.top + cell.box.top, focus.left + cell.box.left];
  const [bottom, right] = [top + cell.box.height, left + cell.box.width];
  const corners = [
    { y: bottom, x: right, sign: "plus" },
    { y: top, x: right, sign: "minus" },
    { y: bottom, x: left, sign: "minus" },
    { y: top, x: left, sign: "plus" },
  ];
  const [a, b, c, d] = corners.map(({ y, x }) => entry(y, x));
  const marked = (sign, value) => el(`span.${sign}`, operand(value));
  const sum = [
    marked("plus", a),
    " − ",
    marked("minus", b),
    " − ",
    marked("minus", c),
    " + ",
    marked("plus", d),
  ];

  function entryCell(y, x) {
    const corner = corners.find((place) => place.y === y && place.x === x);
    return el(corner ? `span.${corner.sign}` : "span", number(entry(y, x)));
  }

  const upTo = (last) => [...Array(last + 1).keys()];
  const entries = () =>
    upTo(field.height).map((y) => upTo(field.width).map((x) => entryCell(y, x)));
  const options = thresholds.map((t, j) => el("option", { value: j }, `count ≤ ${model.nats(t)}`));
  const chooser = el(
    "select",
    { "aria-label": "Integral image", "data-key": "integral" },
    el("option", { value: -1 }, "total"),
    options,
  );
  chooser.value = isCount ? model.integralOf : -1;
  chooser.addEventListener("change", () => model.change({ integralOf: Number(chooser.value) }));
  const overhangs = top < 0 || left < 0 || bottom > field.height || right > field.width;
  return el(
    "section.card.look-ups",
    el("h3", "Integral image of the input's ", chooser),
    el(
      "div.beside",
      model.isNumbered && el("div.integral", { "--columns": field.width + 1 }, entries()),
      el(
        "div",
        el(
          "p.note",
          "An entry covers all that is above and to the left of one corner between pixels. The cell's four corners give",
        ),
        el("p.working", sum, " = ", el("b", number(a - b - c + d))),
        overhangs &&
          el("p.note", "The part of the cell outside the input adds background to that."),
      ),
    ),
  );
}
