"""Hypothesize and Bound in plain numpy and heapq, to be read beside the paper.

===================  =======================================================================
``foam.py``          Section 3: the focus of attention mechanism, line by line
``fields.py``        Section 5: Bernoulli fields, logits and summaries (Definitions 3 and 11)
``bounds.py``        Section 6.2: Theorem 1, Theorem 2, and this project's ``tight`` bounds
``refinement.py``    Section 6.3: a hypothesis's partition, and the untidy queue of its cells
``group_bounds.py``  Beyond the paper: upper bounds for whole groups of hypotheses
``groups.py``        Beyond the paper: the search by class, which splits those groups
``search.py``        Section 4: the hypotheses, and `cycles`, which puts the rest together
===================  =======================================================================

Nothing here is compiled, so a debugger can step through it. It is slow, and meant for fields of a
few thousand pixels. `hnb_core.engine` is the fast version, and makes exactly the same choices.
"""

from hnb_core.reference.search import Step, cycles

__all__ = ["Step", "cycles"]
