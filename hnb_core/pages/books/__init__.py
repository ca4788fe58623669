"""The pages of a book, as a script or the window opens, corrects and saves them.

opening, editable, correctable, keywords
    `open_page`, the page that it returns, its corrections, and the keywords that both read with.
saved_scans
    The scan that a folder of results belongs to.
book_folders
    The folder of a book, which holds a folder of results for each page.
book, book_sorts
    `open_book` and the book that it returns, with what that can do with its sorts.
book_sources, book_learning, book_saving
    How it finds its pages, learns from them, and saves them.
page_store, sorted_pages, book_history
    Those pages, loaded when asked for and kept in step with the sorts, and undo across both.
"""
