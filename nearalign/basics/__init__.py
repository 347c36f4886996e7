"""Numbers, limits and messages, which every layer uses."""
