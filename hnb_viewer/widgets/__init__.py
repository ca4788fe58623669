"""The two docks: the tabs at the right, and the deck of controls and plots at the bottom."""
