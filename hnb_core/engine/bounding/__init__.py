"""The bounding mechanism for shapes. In reading order:

fields, prior_tree, summaries
    Bernoulli fields, and the summaries of the priors and of the image (section 5).
exact, bounds, kinds
    The evidence (section 6.1), Theorems 1 and 2 (section 6.2), and the table of kinds of bounds.
cell_queue, refine
    The untidy queue, ComputeBounds and RefineBounds (section 6.3).
loop
    The FoAM's loop over these.

`flat_problem` is what a problem hands over, and `mechanism` allocates the tables. `lookahead` is
there for speed alone: skip it at a first reading.
"""
