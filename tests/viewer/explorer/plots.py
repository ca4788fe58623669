"""Draw a plot without a window."""

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hnb_viewer.common.style import PAPER
from hnb_viewer.explorer.render.style import DPI


def drawn(kind, moment, width=1000):
    figure = Figure((width / DPI, 156 / DPI), DPI)
    plot = kind(figure.add_axes((0, 0, 1, 1)), PAPER)
    plot.place()
    plot.show(moment)
    FigureCanvasAgg(figure).draw()
    return plot
