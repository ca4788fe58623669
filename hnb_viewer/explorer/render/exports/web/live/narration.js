// Tells in words what a cycle did.

import { margin } from "../algorithm/foam.js";
import { counted, number } from "../common/text.js";

const MAX_NAMES_LISTED = 3;

function named(rows) {
  if (rows.length > MAX_NAMES_LISTED) return `${number(rows.length)} hypotheses`;
  return new Intl.ListFormat("en").format(rows.map((row) => row.name));
}

function cycleSentences(model) {
  const { state } = model;
  const { earlier, before, after } = model.lastCycle;
  const { box } = model.hypothesis(after).cells.find((cell) => cell.splitAt === after.spent);
  const [was, is] = [number(margin(before)), number(margin(after))];
  const change = was === is ? `stays ${is}` : `shrinks from ${was} to ${is}`;
  const fallen = state.rows.filter((row) => !row.isActive && earlier.rows[row.index].isActive);
  return [
    `${after.name} has its ${box.height}×${box.width} cell split, and its margin ${change}.`,
    state.gamma > earlier.gamma && `γ rises to ${number(state.gamma)}.`,
    fallen.length > 0 && `That discards ${named(fallen)}.`,
    after.isActive &&
      !after.refinable &&
      !state.ended &&
      `${after.name} has no cell left to split.`,
  ];
}

export function narration(model) {
  const { state, run } = model;
  const start = `Each of ${counted(state.rows.length, "hypothesis", "hypotheses")} has its first bounds.`;
  const active = state.rows.filter((row) => row.isActive);
  let verdict = `Still active: ${number(active.length)}.`;
  if (state.ended && active.length === 1) verdict = `${active[0].name} is proved the best.`;
  else if (state.ended) verdict = `These bounds cannot tell ${named(active)} apart.`;
  else if (state.cycle === run.cycles && !model.scene.game)
    verdict += " This page searches no further.";
  return [...(state.cycle ? cycleSentences(model) : [start]), verdict].filter(Boolean).join(" ");
}
