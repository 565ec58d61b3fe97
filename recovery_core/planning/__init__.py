"""Where trailers go. Works on arrays and shapes in a plane, and knows no files."""
