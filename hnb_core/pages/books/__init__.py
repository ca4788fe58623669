"""The pages of a book, as a script or the window opens, corrects and saves them.

opening, editable
    `open_page`, and the page that it returns.
saved_scans
    The scan that a folder of results belongs to.
book_folders
    The folder of a book, which holds a folder of results for each page.
"""
