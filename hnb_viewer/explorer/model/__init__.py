"""What the explorer shows: settings, scenes, runs, and the moment on screen."""
