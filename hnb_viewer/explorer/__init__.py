"""The Explorer: step through a search, and see its bounds, partitions and shapes.

model, control
    What is on show, and what changes it.
teaching, render
    The same in words and in pictures. Nothing up to here needs Qt or napari.
canvas, widgets
    napari's layers, and the docks.
notebook, launch
    `scene` and `plot`; `explore`.
"""
