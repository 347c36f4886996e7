"""One module for each command: its options, its question and its writers."""
