"""From files or objects to checked pairs and settings, for the command line and the library alike."""
