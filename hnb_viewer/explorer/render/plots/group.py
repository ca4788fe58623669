"""Why a group's upper bound is what it is, and what splitting the group gave."""

import numpy as np
from matplotlib.figure import Figure

from hnb_viewer.common.style import Theme, numbers
from hnb_viewer.explorer.model.moment import BOUND, Moment
from hnb_viewer.explorer.render.style import FONT, draw_patch, style_axes

_MAX_PARTS = 8


def draw_group(figure: Figure, moment: Moment, theme: Theme) -> None:
    """Draw the envelope and the field of the group on show, and its bound beside its parts'."""
    figure.clear()
    figure.set_facecolor(theme.background)
    groups, group = moment.history.groups(moment.focus, moment.cycle), moment.group
    bound = groups.bound(group)
    field = "dilated input" if bound.kind == "dilation" else "input"
    for place, (name, rates) in enumerate((("envelope", bound.envelope), (field, bound.field))):
        axes = figure.add_axes((0.04 + 0.48 * place, 0.53, 0.44, 0.4))
        draw_patch(axes, rates, (0, 1), name, theme.text)

    parts = groups.children if group is groups.split and moment.phase >= BOUND else []
    uppers = [group.upper, *sorted((part.upper for part in parts), reverse=True)[:_MAX_PARTS]]
    axes = figure.add_axes((0.18, 0.12, 0.6, 0.32))
    style_axes(axes, theme, "Upper bounds.  ╌ γ", "evidence, in nats")
    rows = np.arange(len(uppers))
    colours = [theme.margin if u >= moment.gamma else theme.muted for u in uppers]
    axes.scatter(uppers, rows, color=colours, zorder=3)
    axes.axvline(moment.gamma, color=theme.text, linestyle="--", linewidth=1)
    axes.set_yticks(rows, ["group", *(f"part {row}" for row in rows[1:])])
    axes.set_ylim(max(len(uppers), 3) - 0.5, -0.5)
    axes.margins(x=0.1)
    axes.locator_params(axis="x", nbins=3)
    for row, text in enumerate(numbers(*uppers)):
        where = axes.get_yaxis_transform()
        axes.text(1.03, row, text, transform=where, va="center", size=FONT, color=theme.text)
