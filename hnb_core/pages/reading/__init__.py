"""Find the letters of a page's lines, and give the answer for each.

This is a reader that uses the paper's priors and evidence, and not Hypothesize and Bound. It scores
a piece of ink under a prior by its merit: the fit of its pixels, less a cost for its outline, its
place and its context. In reading order:

strips, baselines
    A line's ink, its baseline and its x-height.
cuts, lattice
    The fragments of that ink, the runs of fragments that may be letters, and the spaces.
features, evidence, context, weights, matcher
    The merit of each candidate under each prior.
best_path, line_reader
    The cuts and the classes that explain a line best.
own_type, passes
    The priors that a page teaches itself, and the second reading with them.
alignment, transcribed
    The same for a page whose text is known.
ink_reader, doubt, posing
    A letter's ranked classes, its doubt, and that ranking as a problem to search and watch.
nearby, options
    The line under a click, and the options of `read_page`.
"""
