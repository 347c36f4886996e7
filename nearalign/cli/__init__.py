"""These modules make the command line: a file for each command, and the options and plumbing that they share.

app, command, help_screens      from functions to a Typer program
commands, options               each command, and the groups of options that several have
steps                           takes one pair from its letters to its rows
execute, destination            do that for every pair, and write the results
execute_sample, execute_trust   run `variants` and `trust`, which add up their pairs
console, monitor, progress_bar  standard error: notes and errors, and how far the work has come
"""
