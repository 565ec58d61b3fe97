"""What one cell says: a number, a length, a time, a position or a shape."""
