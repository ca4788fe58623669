"""Label the nodes of a graph as ink or paper at the least cost, by a maximum flow."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask

_COST_STEPS = 256  # to a cost of 1, since scipy's flows are whole numbers


def minimum_cut(gains: Array, nodes: Array, neighbours: Array, costs: Array) -> Mask:
    """Return the set of nodes whose gain, less the cost of its boundary, is greatest.

    Of several such sets, the least is returned.

    Parameters
    ----------
    gains
        What each node gains by being in the set. It may be negative.
    nodes, neighbours, costs
        The links. A link's cost is paid if its node is in the set and its neighbour is not.
    """
    source, sink = len(gains), len(gains) + 1
    every, is_gain = np.arange(len(gains)), gains > 0
    tails = np.concatenate([nodes, np.where(is_gain, source, every)]).astype(np.int32)
    heads = np.concatenate([neighbours, np.where(is_gain, every, sink)]).astype(np.int32)
    capacities = np.rint(_COST_STEPS * np.concatenate([costs, np.abs(gains)])).astype(np.int32)
    graph = sparse.csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    unsaturated = graph - csgraph.maximum_flow(graph, source, sink).flow > 0
    chosen = np.zeros(sink + 1, bool)
    chosen[csgraph.breadth_first_order(unsaturated, source, return_predecessors=False)] = True
    return chosen[:source]
