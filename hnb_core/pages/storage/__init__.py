"""A page's scan, and the folder in which its state is saved.

scans
    The pixels, and how saved results refer to them.
page_files, folder_contents
    Saving in a folder of results, and what a save may replace there.
state_files, page_priors
    The archive, which alone holds the page.
derived_files, exchange, letter_table
    The files that are made from it, and the changes that come back through the table.
old_folders
    Folders that have no archive: those of release 0.1, and damaged ones.
"""
