"""Typer's commands, with help in sections and a quicker start.

Every value here is text or a flag. Newer Typer would import Pydantic to confirm that, which is a third of a short run.
"""

from typing import Any

import typer.core


def _off_by_default(help_option: Any) -> Any:
    help_option.default = False
    return help_option


class Program(typer.core.TyperGroup):
    def get_help_option(self, ctx: Any) -> Any:
        return _off_by_default(super().get_help_option(ctx))


class SectionedCommand(typer.core.TyperCommand):
    """Plain help, with the options under the titles of their groups."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for parameter in self.params:
            vars(parameter)["process_value"] = lambda ctx, value: value

    def get_help_option(self, ctx: Any) -> Any:
        return _off_by_default(super().get_help_option(ctx))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [*(str(parameter.metavar) for parameter in self.params if _is_argument(parameter)), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                term = str(parameter.metavar) if _is_argument(parameter) else record[0]
                sections.setdefault(getattr(parameter, "rich_help_panel", None) or "Help", []).append((term, record[1]))
        # Stable, so only the section that holds the arguments moves.
        for title, records in sorted(sections.items(), key=lambda section: section[1][0][0].startswith("-")):
            with formatter.section(title):
                formatter.write_dl(records)


def _is_argument(parameter: object) -> bool:
    return isinstance(parameter, typer.core.TyperArgument)
