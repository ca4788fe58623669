"""Functions from one `PageState` to the next. None of them touches a file.

arranging
    Put new letters and readings in their places.
corrections, relearning
    What a user can change, and what is learned from that.
undo, oddness
    The earlier states, and the order in which a class is reviewed.
"""
