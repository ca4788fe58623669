"""A released import path. The code is in `hnb_core.priors.training`."""

from hnb_core.priors.training import add_letter

__all__ = ["add_letter"]
