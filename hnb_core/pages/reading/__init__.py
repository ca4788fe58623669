"""Find the letters of a page's lines, and give the answer for each.

This is a reader that uses the paper's priors and evidence, and not Hypothesize and Bound. It scores
a piece of ink under a prior by its merit: the fit of its pixels, less a cost for its outline, its
place and its context. In reading order:

strips, baselines
    A line's ink, its baseline and its x-height.
cuts, lattice, spaces
    The fragments of that ink, the runs of fragments that may be letters, and the words.
features, evidence, context, weights, matcher
    The merit of each candidate under each prior.
best_path, line_reader
    The cuts and the classes that explain a line best.
clusters, own_type, passes, foreign
    The priors that a page teaches itself, the second reading with them, and what fits no prior.
line_matching, alignment, transcribed, whole_letters
    The same for a page whose text is known.
outlines, ink_reader, doubt, ink_problem
    A letter's outline, ranked classes and doubt, and that ranking as a problem to search and watch.
nearby, options, pitch
    The line under a click, the options of `read_page`, and the choice of a typewriter's priors.
"""
