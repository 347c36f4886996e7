"""The public classes and functions: thin doors to the same road that the commands take."""
