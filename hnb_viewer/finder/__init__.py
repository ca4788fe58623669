"""The Shape finder: from a user's own image to a Labels layer of the shapes in it.

inputs, plan
    What is read from layers and files, and the field, priors and poses that follow from it.
session
    The user's choices, the work in the background, and what was found.
overlay, tools
    The layers over the image, and what the mouse does on it.
steps, results, widget
    The panel.
watch
    The way into the Explorer.
"""
