"""Whole pages: their lines and letters, a user's corrections, and their files.

results
    What reading a page finds, as plain data.
layout, reading
    Find the ink and the lines, and then the letters of each line.
page
    `read_page`, which does both.
editing
    A page that can be corrected, saved and opened again.
samples
    The real pages of File > Open Sample.
"""
