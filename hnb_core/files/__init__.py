"""Reading and writing files: images, masks, transcriptions, tables and archives."""
