"""The Page inspector: a scan with its letters, to inspect, correct, learn from and save.

In reading order: `book`, `storage`, `pictures`, `letter_detail` and `inspection` need no GUI.
`scan_layers`, `overlay` and `tools` work napari's canvas. `session` runs the inspection's actions
in the background, and `commands` and `saving` the longer ones. `widget` is the dock, with a module
for each part of it in `panel`.
"""
