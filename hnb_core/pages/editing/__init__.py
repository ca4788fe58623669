"""Functions from one `PageState` to the next. None of them touches a file.

arranging, line_geometry
    Put new letters and readings in their places.
corrections, relearning
    What a user can change, and what is learned from that.
lines, retyping, text_matching, line_keeping
    The corrections of whole lines, and how they are kept in another reading.
areas, restoring, faint_marks
    Ink that is read, or left out, only because the user points at it.
undo, merging
    The earlier states, and two versions of a page put together.
"""
