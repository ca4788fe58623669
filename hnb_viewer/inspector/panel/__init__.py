"""The parts of the inspector's side panel."""
