"""The bounding mechanism for one hypothesis (sections 5 and 6)."""
