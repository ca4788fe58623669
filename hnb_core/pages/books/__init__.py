"""The pages of a book, as a script or the window opens, corrects and saves them.

opening, editable
    `open_page`, and the page that it returns.
saved_scans
    The scan that a folder of results belongs to.
book_folders
    The folder of a book, which holds a folder of results for each page.
book, book_sources, book_learning, book_saving
    `open_book` and the book that it returns, the pages that it finds, and how it learns and saves.
page_store, sorted_pages, book_history
    Those pages, loaded when asked for and kept in step with the sorts, and undo across both.
"""
