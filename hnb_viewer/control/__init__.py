"""What the explorer does, without any widget: scenes, runs, playback, and what to show."""
