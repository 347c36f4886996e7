"""This module lays out Typer's help screens: the common options first, and without the names of Python's types."""

from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

# In a docstring, this starts a paragraph whose lines must stay as they are.
_KEEPS_ITS_LINES = "\b"

# Most people need only these. -h shows nothing else.
COMMON_OPTIONS = {
    "run": "--pct --within --limit --mode --preset --strand --format --output",
    "count": "--pct --within --digits --mode --preset --strand --format --output",
    "sites": "--mode --preset --strand --within --format --output",
    "variants": "--per-file --mates --assemblies --circular --annotation --region --min-share --output",
    "alternatives": "--limit --min-new --mode --preset --strand --format --output",
    "confidence": "--preset --mode --consensus --at --mask --plot --format --output",
    "trust": "--preset --min-probability --mask --per-sequence --plot --output",
    "support": "--pct --within --regions --mode --preset --plot --format --output",
    "locate": "--known --pct --within --mode --preset --format --output",
    "sweep": "--gap-open --gap-extend --exact --sites --known --preset --plot --output",
    "report": "--output --mode --preset --strand --known",
    "paths": "--pct --within --limit --maximize --format --output",
    "presets": "",
}
_COMMON_SECTION = "Common options"
# What a command has of its own comes before these.
_SHARED_SECTIONS = (
    "Sequences",
    "Ends and strands",
    "Scoring",
    "Known alignments",
    "Known pairs of letters",
    "Scores by position",
    "Filters",
    "Output",
    "Work",
)


class Program(TyperGroup):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.help = _laid_out(self.help or "", [])

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _show_no_type_for_switches(self.get_params(ctx))
        super().format_help(ctx, formatter)


class Command(TyperCommand):
    """Typer's table of arguments always shows their types, so here each argument gets a paragraph instead."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.help = _laid_out(self.help or "", [argument.help or "" for argument in self._arguments()])

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(argument.metavar or "" for argument in self._arguments())]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _show_no_type_for_switches(self.get_params(ctx))
        self._put_common_options_first(ctx, hides_the_others="--help" not in ctx.obj)
        super().format_help(ctx, formatter)

    def _put_common_options_first(self, ctx: Any, hides_the_others: bool) -> None:
        options = {parameter.opts[0]: parameter for parameter in self.params if isinstance(parameter, TyperOption)}
        common = [options.pop(flag) for flag in COMMON_OPTIONS[self.name or ""].split()]
        others = sorted(options.values(), key=_place_of_its_section)
        for option in common:
            option.rich_help_panel = _COMMON_SECTION
        for option in others:
            option.hidden = hides_the_others
        self.params = [*self._arguments(), *common, *others]

        help_option = self.get_help_option(ctx)
        assert isinstance(help_option, TyperOption)
        help_option.help = "--help shows all the options, and -h only the common ones."
        help_option.rich_help_panel = _COMMON_SECTION

    def _arguments(self) -> list[TyperArgument]:
        return [parameter for parameter in self.params if isinstance(parameter, TyperArgument)]


def _laid_out(docstring: str, arguments: list[str]) -> str:
    """Put the examples last. Typer would keep the source's line breaks, which look ragged in a narrower terminal."""
    paragraphs = docstring.split("\n\n")
    prose = [text.replace("\n", " ") for text in paragraphs if not text.startswith(_KEEPS_ITS_LINES)]
    examples = [text for text in paragraphs if text.startswith(_KEEPS_ITS_LINES)]
    return "\n\n".join([*prose, *arguments, *examples])


def _place_of_its_section(option: TyperOption) -> int:
    section = option.rich_help_panel
    return _SHARED_SECTIONS.index(section) if section in _SHARED_SECTIONS else -1


def _show_no_type_for_switches(parameters: list[Any]) -> None:
    """That includes Typer's own, such as --help."""
    for parameter in parameters:
        if isinstance(parameter, TyperOption) and parameter.is_flag:
            parameter.metavar = " "
