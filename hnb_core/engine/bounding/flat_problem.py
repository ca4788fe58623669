"""A shape problem as the flat arrays that kernels read."""

from typing import NamedTuple

from hnb_core.support.arrays import Array


class PosedPriors(NamedTuple):
    """Every prior under every pose, short of translation.

    A template is never drawn: its pixel ``i``, in row-major order, is
    ``logits[first_logit[t] + sources[first_source[t] + i]]``.
    """

    logits: Array  # all priors, flat, each followed by one pixel of background
    sources: Array  # for each pose and size, the prior's pixel behind each of the template's
    first_logit: Array
    first_source: Array
    shapes: Array  # (templates, axes)


class Hypotheses(NamedTuple):
    """One row a hypothesis."""

    template: Array
    offsets: Array  # (hypotheses, axes): the first corner of the support, in the field


class FlatProblem(NamedTuple):
    field: Array  # cut or padded with background to just the box that the supports cover
    origin: Array  # the offset of that box
    templates: PosedPriors
    hypotheses: Hypotheses
    log_prior: Array  # log P(H) in fixed point, or empty if all are equally likely
