"""The values of scribbles on ink and on paper, apart from `letters`, which is slow to import."""

INK, PAPER = 1, 2
