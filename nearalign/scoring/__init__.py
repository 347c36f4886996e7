"""Schemes: how letters and gaps are scored."""
