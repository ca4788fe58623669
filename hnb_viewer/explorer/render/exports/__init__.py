"""Pictures, movies and tables of a run, made without a window."""
