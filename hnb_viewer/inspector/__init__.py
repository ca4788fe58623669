"""The Page inspector: a scan with its letters, to inspect, correct, learn from and save.

preferences, book, book_files, draft_files, drafts
    What is kept between starts: the pages of a source, a book's own files, and the drafts.
selection, pictures, letter_detail, inspection, line_actions
    One page under inspection, and what can be done to it.
scan_layers, overlay, tools, hover
    napari's layers and the mouse.
session, navigator, page_statuses
    The jobs that run those actions, and going from page to page.
reading, reading_all, learning, saving, watch
    The longer commands.
widget, panel, sorts
    The dock, its parts, and the tab for a book's sorts.
"""
