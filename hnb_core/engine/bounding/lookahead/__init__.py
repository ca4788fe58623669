"""Compute cycles before the FoAM asks for them. This saves time and memory, and changes no result.

What a cycle does to a hypothesis depends only on how many cycles it has had, and not on the FoAM.
So `plans` computes several cycles of one hypothesis at once, and keeps only their outcomes.
`sweep` does that for all hypotheses in the order in which they lie in memory, and `forecast`
estimates how many cycles each will need.
"""
