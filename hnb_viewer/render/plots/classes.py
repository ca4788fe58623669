"""The cycles spent on each class."""

from hnb_viewer.render.plots.rankings import Classes

__all__ = ["Classes"]
