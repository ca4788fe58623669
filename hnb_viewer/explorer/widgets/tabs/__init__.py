"""The Explorer's tabs, and the sections that they are made of."""
