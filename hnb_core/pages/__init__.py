"""Whole pages: their lines and letters, a user's corrections, and their files. In order:

transcriptions, labelled_pages
    PAGE, ALTO, hOCR and plain text files, and the labelled glyphs in them.
results, left_out, layout, reading
    Ink, lines and letters as plain data, and how they are found.
state, finding, page
    All that is known about a page, and `read_page`, which finds it.
editing
    A user's corrections, as functions from one state to the next.
storage
    A page's scan, and its folder of results.
books
    `open_page`, the page that it returns, and the folder of a book.
samples
    The real pages of File > Open Sample.
"""
