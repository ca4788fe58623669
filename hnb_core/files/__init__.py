"""Reading and writing files: images, indexes, archives, tables and saved runs."""
