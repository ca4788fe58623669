"""What a search leaves behind: its settings, the record of its cycles, and its result."""
