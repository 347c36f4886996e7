"""How the neighborhood changes with the penalties."""
