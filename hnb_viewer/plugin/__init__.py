"""What the napari manifest points to. Importing it loads neither numba nor Qt."""
