"""The sorts of a book's type: each is one form of a character, with all its impressions.

impressions
    What is kept of a page's letters, so that they can be compared while the page is not in memory.
catalogue, decisions
    The sort that the clustering gave each letter, and what the user has named, moved and noted.
index, sort
    Those three joined, and a sort as the user sees it.
naming, joining, learning
    How the names reach a page's letters, the cuts that they mend, and the priors that they teach.
likeness, overlay
    The impressions that are like a given one, and two of them aligned.
sort_files
    The file in which the catalogue and the decisions are saved.
"""
