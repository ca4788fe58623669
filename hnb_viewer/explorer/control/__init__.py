"""What the Explorer does, without any widget: runs, playback, branches and background jobs."""
