"""The pictures: what they are, where they lie, and the napari layers that show them."""
