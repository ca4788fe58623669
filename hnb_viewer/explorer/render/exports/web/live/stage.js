// Puts the views of a live step together.

import { button, el, refill, switches } from "../common/dom.js";
import { withWholeNames } from "../common/text.js";
import { transport } from "../common/transport.js";
import { cellPanel } from "./cell-panel.js";
import { choicePanel } from "./choice-panel.js";
import { narration } from "./narration.js";
import { picturesView } from "./pictures.js";
import { plotsView } from "./plots.js";
import { settingsView } from "./settings.js";

const PANELS = { cell: cellPanel, choice: choicePanel };
const PANEL_NAMES = [
  ["cell", "Bounds of a cell"],
  ["choice", "Why this choice?"],
];

/** `exercise` may have a view to go `above` the figures, and one to go `below` them. */
export function liveStage(model, exercise) {
  const { quiet } = model.scene;
  const [pictures, plots, settings] = [picturesView(model), plotsView(model), settingsView(model)];
  const player = transport(model);
  const told = el("p.narration", { "aria-live": "polite" });
  const [tabs, panel] = [el("div"), el("div.panel")];
  const reset = button("Reset", () => model.reset(), {
    class: "plain",
    title: "Undo all your changes to this step",
  });
  const tools = el("div.tools", tabs, settings.node, reset);

  function toggle(name) {
    model.change({ panel: model.panel === name ? null : name });
    panel.scrollIntoView({ block: "nearest" });
  }

  function draw() {
    const { isLocked } = model;
    player.node.hidden = isLocked || quiet;
    told.hidden = quiet;
    refill(told, withWholeNames(narration(model)));
    tools.hidden = isLocked || (quiet && !model.panel);
    reset.setAttribute("aria-disabled", !model.changed);
    refill(
      tabs,
      switches("Details", quiet ? PANEL_NAMES.slice(0, 1) : PANEL_NAMES, model.panel, toggle),
    );
    refill(panel, PANELS[model.panel]?.(model));
  }

  const { above, below } = exercise;
  model.views = [pictures, plots, settings, player, above, below, { draw }].filter(Boolean);
  model.draw();
  const figures = el("div.figures", pictures.node, plots.node);
  const node = el(
    "div.stage.live",
    above?.node,
    figures,
    player.node,
    told,
    below?.node,
    tools,
    panel,
  );
  node.classList.toggle("with-panel", Boolean(model.scene.panel));
  return { node, player };
}
