"""Pictures of letters: confusion matrices, misread letters and priors."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from hnb_core.letters.evaluation import BETAS, UNREAD, Evaluation
from hnb_core.priors.library import SIDE, LetterPrior
from hnb_core.support.boxes import resample
from hnb_viewer.common.figures import printable

_MAX_MISREAD_LETTERS = 120
_MAX_PRIORS = 1200


def confusion_figure(evaluation: Evaluation) -> Figure:
    """Draw C_0, C_0.5 and C_1: the share of each true class's solutions that each class has."""
    side = float(np.clip(0.13 * len(evaluation.confusion(0)[0]) + 1, 4, 12))
    figure = Figure((3 * side + 1, side + 0.5), layout="constrained")
    for axes, beta in zip(figure.subplots(1, 3), BETAS, strict=True):
        classes, counts = evaluation.confusion(beta)
        shares = counts / counts.sum(axis=1, keepdims=True).clip(min=1)
        image = axes.imshow(shares, cmap="Blues", norm="asinh", vmin=0, vmax=1)
        image.norm.linear_width = 0.1  # so that rare confusions show
        names = [_shown(label) for label in classes]
        axes.set_xticks(range(len(names)), names, fontsize=7, parse_math=False)
        axes.set_yticks(range(len(names)), names, fontsize=7, parse_math=False)
        title = f"β = {beta:g}: P = {evaluation.performance(beta):.1%}"
        axes.set(title=title, xlabel="class of the solution", ylabel="true class")
    figure.colorbar(
        image, label="share of the solutions", ticks=[0, 0.05, 0.2, 0.5, 1], format="%g"
    )
    return figure


def misread_figure(evaluation: Evaluation) -> Figure:
    """Draw the misread letters with their boxes, each titled ``truth → reading``."""
    misread, columns = evaluation.misread(), 10
    shown = misread[:_MAX_MISREAD_LETTERS]
    rows = max(-(-len(shown) // columns), 1)
    figure = Figure((1.1 * columns, 1.3 * rows + 0.5), layout="constrained")
    rest = f" (the first {len(shown)})" if len(shown) < len(misread) else ""
    figure.suptitle(f"{len(misread)} of {len(evaluation.samples)} misread{rest}: truth → reading")
    grid = figure.add_gridspec(rows, columns)
    for place, (sample, outcome) in enumerate(shown):
        axes = figure.add_subplot(grid[place])
        axes.set_axis_off()
        axes.set_title(f"{_shown(sample.label)} → {_shown(outcome.reading)}", parse_math=False)
        if sample.image is not None:
            axes.imshow(sample.image, cmap="gray", vmin=0, vmax=255)
            top, left, bottom, right = sample.box
            corner = (left - 0.5, top - 0.5)
            axes.add_patch(Rectangle(corner, right - left, bottom - top, fill=False, ec="#0072b2"))
    return figure


def gallery_figure(priors: Sequence[LetterPrior]) -> Figure:
    """Draw priors in their own proportions, class by class. Black is certain ink."""
    shown, columns = sorted(priors, key=lambda prior: prior.label)[:_MAX_PRIORS], 18
    rows, high, wide = -(-len(shown) // columns), SIDE + 22, SIDE + 6
    sheet = np.zeros((rows * high, columns * wide), np.float32)
    figure = Figure((0.55 * columns, 0.55 * rows * high / wide + 0.4))
    axes = figure.add_axes((0, 0, 1, 1 - 0.4 / figure.get_figheight()))
    for place, prior in enumerate(shown):
        top, left = place // columns * high + 18, place % columns * wide + 3
        down, across = SIDE / 2 * max(prior.aspect - 1, 0), SIDE / 2 * max(1 / prior.aspect - 1, 0)
        down, across = min(down, 10 * SIDE), min(across, 10 * SIDE)
        region = (-down, -across, SIDE + down, SIDE + across)
        sheet[top : top + SIDE, left : left + SIDE] = resample(prior.rates, region, (SIDE, SIDE))
        if place % columns == 0 or prior.label != shown[place - 1].label:
            axes.text(left, top - 3, _shown(prior.label), color="#0072b2", parse_math=False)
    axes.imshow(sheet, cmap="gray_r", vmin=0, vmax=255)
    axes.set_axis_off()
    rest = f" (the first {len(shown):,})" if len(shown) < len(priors) else ""
    figure.suptitle(f"{len(priors):,} priors{rest}", y=1 - 0.1 / figure.get_figheight())
    return figure


def _shown(label: str) -> str:
    return "none" if label == UNREAD else printable(label)
