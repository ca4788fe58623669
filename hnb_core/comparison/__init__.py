"""Questions that take further searches: compare runs and settings, and check the bounds."""
