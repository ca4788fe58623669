"""Lessons, the narration, and the answers of the debugger in words."""
