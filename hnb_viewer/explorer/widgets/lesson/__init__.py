"""A lesson in the window: the text of its step, its question, and what there is to try."""
