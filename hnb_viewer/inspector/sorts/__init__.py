"""The sorts of the open books, and the tab in which they are named and compared.

keeper, open_books
    One book's `hnb_core` Book with its draft, and which of the open pages make which book.
listing, queries, actions
    The sorts as they are at one time, the impressions that the user asks for, and their changes.
browser
    The jobs that keep those up to date.
sheets, comparison, note_row, book_menu, controller, tab
    The widgets, and what their keys and clicks do.
"""
