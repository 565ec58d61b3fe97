"""Planning with discs, whose centres slide freely over allowed ground."""
