"""The FoAM (section 3), its strategies, its priority queue, and its count of the active set."""
