"""The pictures of a moment, laid out and captioned, for the canvas and the exports alike."""
