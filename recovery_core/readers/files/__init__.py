"""Opens a file of any format, within limits, as tables of text. Knows nothing of stations or zones."""
