"""Libraries of letter priors, and how they are learned from fonts and masks (section 7.2)."""
