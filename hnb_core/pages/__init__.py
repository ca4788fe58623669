"""Whole pages: their lines and letters, a user's corrections, and their files.

`page.read_page` reads a page. `opening.open_page` gives an `editable.EditablePage`, whose
immutable `state` the functions of `corrections` and `relearning` change, and which
`page_files` saves.
"""
