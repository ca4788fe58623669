"""The compiled engine. In reading order:

fields, summaries, prior_tree
    Bernoulli fields and their summaries (section 5 of the paper).
bounds, cell_queue, refine, mechanism, exact
    The bounding mechanism (section 6).
foam
    The focus of attention mechanism (section 3).
loop
    The two together.

layout is what a problem hands over. The rest is there for speed alone, and changes no result:
plans, forecast and sweep work cycles out ahead; shortlist, entries and census are the FoAM's queue
and its count of the active set; jit, lanes, fours and instructions serve the compiler.
"""
