"""Find the letters of a page's lines, and give the answer for each. In reading order:

strips, baselines
    A line's ink, its baseline and its x-height.
cuts, lattice
    The fragments of that ink, and the runs of fragments that may be letters.
shapes, evidence, context, matcher
    How well each candidate fits each prior, and how likely that prior is in its place.
best_path, line_reader
    The cuts and the classes that explain a line best.
own_type, passes
    The priors that a page teaches itself, and the second reading with them.
alignment, transcribed
    The same for a page whose text is known.
ink_reader, doubt, posing
    A letter's proved answer, its doubt, and its search as a problem to watch.
nearby, options
    The line under a click, and the options of `read_page`.
"""
