"""Plots, in matplotlib alone, so that the window and the exports share them."""
