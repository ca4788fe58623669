"""A generated book in whose type d and l look like no font's, so that they must be learned."""

PAGES = (
    ("old lord held gold", "the mild child slid", "bold deeds told all"),
    ("a cold wild land", "had little bread"),
)
_SORTS = str.maketrans("dl", "δλ")


def printed(print_lines, lines):
    return print_lines(*(line.translate(_SORTS) for line in lines), size=40, spacing=4)[0]


def mistakes(page, lines):
    """Return the right label of each misread letter, by its index."""
    truth = "".join(lines).replace(" ", "")
    pairs = enumerate(zip(page.letters, truth, strict=True))
    return {index: right for index, (letter, right) in pairs if letter.label != right}


def members_of(character):
    """Return the page and the index of each letter that is truly this character."""
    texts = ["".join(lines).replace(" ", "") for lines in PAGES]
    return [(p, i) for p, text in enumerate(texts) for i, x in enumerate(text) if x == character]


def sort_for(book, character):
    """Return the sort of the first letter that is truly this character."""
    return book.sort_of(members_of(character)[0])


def labels_of(book, members):
    return [book.pages[page].letters[index].label for page, index in members]
