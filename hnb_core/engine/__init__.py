"""The compiled engine. In reading order:

fields, summaries, prior_tree
    Bernoulli fields and their summaries (section 5 of the paper).
bounds, cell_queue, refine, mechanism, exact
    The bounding mechanism (section 6).
tournament, foam
    The focus of attention mechanism (section 3).
loop
    The two together.

layout is what a problem hands over; jit and lanes only serve the compiler.
"""
