"""Many pairs: which they are, and where they are computed."""
