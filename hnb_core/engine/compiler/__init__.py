"""How kernels are compiled and cached, and the SIMD helpers that they use."""
