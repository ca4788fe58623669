"""The bounding mechanism for shapes. In reading order:

fields, prior_tree, summaries
    Bernoulli fields, and the summaries of the priors and of the image (section 5).
exact, bounds
    The evidence (section 6.1), and Theorems 1 and 2 (section 6.2).
cell_queue, refine
    The untidy queue, ComputeBounds and RefineBounds (section 6.3).
loop
    The FoAM's loop over these.

`layout` is what a problem hands over, and `mechanism` allocates the tables. `lookahead` is there
for speed alone: skip it at a first reading.
"""
