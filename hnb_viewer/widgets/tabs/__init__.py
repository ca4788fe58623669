"""The tabs of the explorer, and the sections that they are made of."""
