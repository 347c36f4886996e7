"""The `nearalign` program."""

import os
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

import nearalign
from nearalign.cli.command import SectionedCommand, with_option_groups
from nearalign.cli.count import count
from nearalign.cli.locate import locate
from nearalign.cli.paths import paths
from nearalign.cli.presets import presets
from nearalign.cli.run import run
from nearalign.cli.support import support
from nearalign.cli.sweep import sweep

COMMANDS: tuple[Callable[..., int | None], ...] = (run, count, locate, sweep, support, paths, presets)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for function in COMMANDS:
    app.command(function.__name__, cls=SectionedCommand)(with_option_groups(function))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"nearalign {nearalign.__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Count, list and compare every alignment near the optimum, exactly (Waterman and Byers, 1985).

    \b
    Example:
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --pct 0..5

    `nearalign COMMAND --help` has each command's options and examples.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    # No linear algebra is done, and starting its threads is much of NumPy's import time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app(arguments, prog_name="nearalign")
