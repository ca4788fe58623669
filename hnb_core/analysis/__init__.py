"""Questions about a trace: its state at a cycle, and why it went as it did."""
