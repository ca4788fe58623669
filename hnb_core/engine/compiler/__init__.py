"""How kernels are compiled, cached or interpreted, and the SIMD helpers that they use."""
