"""The search by class: bounds over groups of hypotheses (the proposal that closes the paper).

A group is a prior, a box of poses and a box of offsets. `hnb_core.reference.groups` is the same
algorithm in plain numpy. In reading order:

pose_tree, space
    The boxes of poses and of offsets, and the hypotheses that lie in them.
tables, members
    What a search keeps of each group, and a group's middle member.
envelopes
    One prior that stands for all the poses of a group.
dilation, windows
    The two upper bounds over a group's offsets: for small supports, and for large ones.
queue, splitting
    A class's priority queue of groups, and the cycle that splits the first of them.
families
    The first envelopes of many priors at once, for speed alone.
loop, mechanism
    The cycles under the FoAM, and the tables' memory.
"""
