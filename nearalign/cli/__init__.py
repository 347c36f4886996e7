"""The command line: a file for each command, and the options and plumbing that they share."""
