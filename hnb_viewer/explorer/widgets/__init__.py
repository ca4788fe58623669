"""The Explorer's docks and tabs."""
