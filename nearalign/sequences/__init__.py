"""Records, pairs of them, and their letters."""
