"""Arrays, boxes, errors, progress and the like, which all other folders use."""
