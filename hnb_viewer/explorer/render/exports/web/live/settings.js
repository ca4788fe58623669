// The controls for the bounds, m, the strategy, α and β.

import { BOUNDS, DEFAULT_M } from "../algorithm/bounds.js";
import { STRATEGIES } from "../algorithm/foam.js";
import { el } from "../common/dom.js";

const M_CHOICES = [1, 2, 3, 4, 6, 8, 12, 24];
const ALPHA_CHOICES = [0, 0.25, 0.5, 0.75, 0.9, 1];
const BETA_CHOICES = [0.01, 0.05, 0.1, 0.25, 0.5, 1];
const TOOLTIPS = {
  bounds: "How a cell is bounded: as in the paper, or more tightly",
  m: "A cell is summarised at 2m + 1 thresholds",
  strategy: "The rule that chooses which hypothesis gets the next cycle",
  alpha: "The share of its old predicted gain that a hypothesis keeps",
  beta: "The first predicted gain, as a share of the margin",
};

export function settingsView(model) {
  function menu(name, label, choices) {
    const own = model.scene.settings[name];
    const values = choices.includes(own) ? choices : [...choices, own].sort((a, b) => a - b);
    const options = values.map((value) => el("option", String(value)));
    const select = el("select", { name }, options);
    select.addEventListener("change", () => {
      const value = values[select.selectedIndex];
      model.changeSettings(
        name === "bounds" ? { bounds: value, m: DEFAULT_M[value] } : { [name]: value },
      );
    });
    return { name, select, node: el("label", { title: TOOLTIPS[name] }, label, select) };
  }

  const ofBounds = [menu("bounds", "bounds", Object.keys(BOUNDS)), menu("m", "m", M_CHOICES)];
  const strategy = menu("strategy", "strategy", Object.keys(STRATEGIES));
  const ofHeuristic = [menu("alpha", "α", ALPHA_CHOICES), menu("beta", "β", BETA_CHOICES)];
  const menus = [...ofBounds, strategy, ...ofHeuristic];
  const node = el(
    "div.settings",
    menus.map((entry) => entry.node),
  );

  function draw() {
    const { settings } = model.run;
    for (const { name, select } of menus) select.value = settings[name];
    strategy.node.hidden = model.scene.quiet;
    for (const entry of ofHeuristic)
      entry.node.hidden = model.scene.quiet || settings.strategy !== "potential";
  }

  return { node, draw };
}
