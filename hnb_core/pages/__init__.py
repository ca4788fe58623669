"""Whole pages: their lines, their letters, and their files."""
