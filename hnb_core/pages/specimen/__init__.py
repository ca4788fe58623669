"""A book's type specimen: each sort in real impressions, to scale.

founts, contents
    The sorts by size and style, and the crops and measures that a specimen shows.
matching
    The sorts of two books that correspond.
web_page, export
    The specimen as one HTML file, and all impressions as image files with an index.
"""
