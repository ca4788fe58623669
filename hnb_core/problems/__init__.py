"""What a search is given: shapes in a field (section 4), or a user's own bounding mechanism."""
