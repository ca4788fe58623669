"""Find shapes in a user's own image: a field from the image, a prior from examples, and every hit.

field, contrast
    From any image to success rates, and the estimate of its light, polarity and noise.
examples
    From masks to a prior.
rounds
    Every occurrence, by one proved search after another.
"""
