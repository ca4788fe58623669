"""A page's scan, and the folder in which its state is saved.

scans
    The pixels, and how saved results refer to them.
page_files, state_files, page_priors, exchange
    The folder of results, and each of its files.
old_folders
    The folders that release 0.1 wrote.
"""
