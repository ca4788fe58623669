"""The pages of a book, as a script or the window opens, corrects and saves them.

opening, editable, keywords
    `open_page`, the page that it returns, and the keywords that both read with.
saved_scans
    The scan that a folder of results belongs to.
book
    `open_book`, and the book that it returns.
sources, learning, learned_type, saving
    How it finds its pages, learns from them, keeps what it has learned, and saves them.
page_store, sorted_pages, history
    Those pages, loaded when asked for and kept in step with the sorts, and undo across both.
"""
