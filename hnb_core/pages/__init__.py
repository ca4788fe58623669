"""Whole pages: their lines and letters, a user's corrections, and their files. In order:

transcriptions, labelled_pages
    PAGE, ALTO, hOCR and plain text files, and the labelled glyphs in them.
geometry, pieces, results, left_out, layout, reading
    Ink, lines and letters as plain data, and how they are found.
state, text_finding, page
    All that is known about a page, and `read_page`, which finds it.
editing
    A user's corrections, as functions from one state to the next.
storage
    A page's scan, and its folder of results.
sorts
    The forms of a book's type, and the priors that they teach.
books
    `open_page` and `open_book`, and the page and the book that they return.
specimen
    A book's sorts in real impressions, as a web page or as image files.
samples
    The real pages of File > Open Sample.
"""
