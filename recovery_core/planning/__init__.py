"""Where trailers go. Works on arrays and shapes in metres, and knows no files."""
