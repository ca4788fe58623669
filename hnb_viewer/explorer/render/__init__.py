"""Tiles, plots and exports. None of it needs napari, so the window and exports share it."""
