"""Scanned letters (section 7.2): their fields, their priors, pages of them, and scores."""

from hnb_core.letters.problem import letter_problem

__all__ = ["letter_problem"]
