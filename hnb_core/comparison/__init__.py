"""Questions that take further searches: compare two runs, and audit the bounds."""
