"""Writers, one for each format, and the files they write to. They know nothing of engines."""
