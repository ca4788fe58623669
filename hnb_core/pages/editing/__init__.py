"""A page that can be read, corrected, taught and saved, by a script or by the window.

opening, editable
    `open_page`, and the page that it returns.
state, history
    All that is known about the page. It is immutable, so undo keeps the earlier states.
corrections, arranging, relearning, oddness
    Functions from one state to the next, and the order in which a class is reviewed.
page_files, state_files, page_priors, page_xml, scans
    The folder of results, and each of its files.
book_folders
    The folder of a book, which holds such a folder for each page.
old_folders
    The folders that release 0.1 wrote.
"""
