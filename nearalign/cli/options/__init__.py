"""The options that commands share, each declared once. Values arrive as text, so that they are read exactly."""

from typing import Any, TypeAlias

import typer

Text: TypeAlias = str | None


def option(section: str, flag: str, metavar: str | None, text: str) -> Any:
    """A switch has no `metavar`."""
    return typer.Option(*flag.split(), metavar=metavar or " ", help=text, rich_help_panel=section, show_default=False)
