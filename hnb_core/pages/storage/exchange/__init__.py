"""Write a page for other programs, and give a transcription back with all that it had.

revision
    A text as it was written, with only the user's edits made in it.
lines, words
    The page's letters, sorted into the lines, words and glyphs of its transcription.
document, page_xml, alto
    The XML tree that is written: the transcription's own if it is of that format, or a new one.
writing
    The functions that bring a tree up to date and write it, or write plain text.
"""
