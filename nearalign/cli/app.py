"""This module is the `nearalign` program."""

import gc
import importlib
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import nearalign
from nearalign.cli.command import with_option_groups
from nearalign.cli.console import Console
from nearalign.cli.help_screens import Command, Program
from nearalign.cli.terminal import STANDARD_OUTPUT
from nearalign.output.files import cannot_write

# Each is a function in the module of the same name.
COMMANDS = (
    "run",
    "count",
    "sites",
    "variants",
    "alternatives",
    "confidence",
    "trust",
    "support",
    "locate",
    "sweep",
    "report",
    "paths",
    "presets",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"nearalign {nearalign.__version__}", flush=True)
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Count, list and compare every alignment near the optimum, exactly (Waterman and Byers, 1985).

    \b
    Example:
      nearalign run data/chicken_beta.fa data/chicken_alpha.fa --pct 0..5

    `nearalign COMMAND -h` shows a command's examples and its common options, and --help shows all its options. The
    files in the examples are in the folder data of nearalign's source.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    # No linear algebra is done, and starting its threads is much of NumPy's import time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Few objects here form cycles, and looking for them often is a tenth of a batch.
    gc.set_threshold(50_000)
    arguments = sys.argv[1:] if arguments is None else arguments
    app = typer.Typer(
        cls=Program,
        callback=_overview,
        no_args_is_help=True,
        rich_markup_mode="rich",
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    # Only the command that was named is loaded, which shortens every start.
    named = [name for name in COMMANDS if name in arguments[:1]]
    for name in named or COMMANDS:
        module = importlib.import_module(f"nearalign.cli.commands.{name}")
        app.command(name, cls=Command)(with_option_groups(getattr(module, name)))
    try:
        app(arguments, prog_name="nearalign", obj=arguments)
    except OSError as error:
        # Commands report their own, so this is from the help or the version. Python would try it again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), STANDARD_OUTPUT)
        Console(quiet=False).error(str(cannot_write("standard output", error)))
        sys.exit(1)
