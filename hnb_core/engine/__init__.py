"""The compiled engine. It makes the same cycles as `hnb_core.reference`, which is easier to read.

foam/
    The focus of attention mechanism (section 3 of the paper).
bounding/
    The bounding mechanism for shapes (sections 5 and 6). Its ``__init__`` gives a reading order.
groups/
    The bounding mechanism of the search by class.
compiler/
    How kernels are compiled, cached or interpreted, and the SIMD vectors that numba lacks.

Kernels index arrays with `uint64`, because numba tests a signed index for being negative.
"""
