"""Find shapes in a user's own image: a field from the image, a prior from examples, and every hit.

field, contrast
    From any image to success rates, and the estimate of its light, polarity and noise.
marks, examples, spread
    From rough marks to masks, from masks to a prior, and the poses that they suggest.
from_examples
    Those three steps together, which give a problem.
rounds, faint
    Every occurrence, by one proved search after another, and the patches too faint for that.
"""
