"""One module for each file format. Each turns bytes into tables, and knows nothing of stations or zones."""
