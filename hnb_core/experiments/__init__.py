"""The synthetic experiments of section 7.1."""
