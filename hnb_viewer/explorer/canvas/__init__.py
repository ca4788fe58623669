"""The napari layers that show the pictures, and what the mouse does on them."""
