"""This module defines the command `nearalign report`."""

import contextlib
import itertools
import os
import shlex
from typing import Annotated

import typer

from nearalign.advice.chance import ChanceVerdict, verdict_of_chance
from nearalign.analysis.overview import AskEverything
from nearalign.analysis.screening import Finding
from nearalign.cli.destination import open_destination
from nearalign.cli.monitor import Work, monitoring, open_console
from nearalign.cli.options import Text, option
from nearalign.cli.options.output import QuietOption
from nearalign.cli.options.pairs import KnownOptions, PairOptions
from nearalign.cli.options.scoring import BandOptions, PenaltyOptions, TemperatureOption
from nearalign.cli.steps import PairSteps
from nearalign.cli.terminal import STANDARD_OUTPUT
from nearalign.core.extras import require_extra
from nearalign.core.feedback import note
from nearalign.core.pair import Pair
from nearalign.errors import InputError
from nearalign.inputs.workload import Workload
from nearalign.output.packing import check_that_it_can_hold
from nearalign.output.page import PageWriter
from nearalign.results.overview import Overview
from nearalign.scoring.temperature import choose_temperature
from nearalign.settings import Settings

_COUPLES_COMPARED = 100

PageFile = Annotated[Text, option("Output", "--output -o", "FILE", "The page to write, such as page.html.")]


class _LeftOut(Exception):
    """It keeps an empty file from taking the page's name."""


def report(
    context: typer.Context,
    inputs: PairOptions,
    known: KnownOptions,
    penalties: PenaltyOptions,
    bands: BandOptions,
    temperature: TemperatureOption = None,
    output: PageFile = None,
    quiet: QuietOption = False,
) -> None:
    """Write one page to explore a pair, or to send to a colleague.

    The page shows the best alignment, where it is in doubt, and what else it could be. It is one file, which opens in a
    browser without a network.

    \b
    Examples:
      nearalign report data/chicken_beta.fa data/chicken_alpha.fa -o page.html
      nearalign report --known data/chicken_known.fa -o page.html
    """
    require_extra("report")
    if output is None and os.isatty(STANDARD_OUTPUT):
        raise InputError("the page is for a browser; add -o page.html")
    check_that_it_can_hold(output or "", "a page")
    if inputs.work.scheduler is not None:
        raise InputError("the page is of one pair, which is computed here; leave out --scheduler")

    # The page holds the notes, even if they are not shown.
    with open_console(quiet=quiet, keeps_notes=True) as console:
        workload = inputs.prepare(bands.read(), penalties.read(), known)
        _check_one_pair(workload)
        if workload.pairing.records_a.first.numbers or workload.pairing.records_b.first.numbers:
            note("the map and the rows count positions from 1, and do not use the residue numbers of a structure")
        settings = inputs.checking_end_rule(workload.settings)
        with monitoring(Work()):
            pairs = list(workload)  # the same two sequences, once for each known alignment
        known_rows = [pair.known for pair in pairs if pair.known]
        chosen_temperature = choose_temperature(temperature, settings.scheme, settings.costs)
        question = AskEverything(known_rows, chosen_temperature)
        with (
            contextlib.suppress(_LeftOut),
            open_destination(None if output == "-" else output, workload.input_files) as destination,
        ):
            with monitoring(Work(), destination.keep_up):
                overview, chance = _overview(question, settings, pairs[0])
            real_hit = chance.real_hit if chance else None
            # The page opens with the real hit, and need not say so again.
            notes = [each for each in console.notes if not (real_hit and real_hit in each)]
            writer = PageWriter(shlex.join(["nearalign", *context.obj]), notes, real_hit)
            for piece in writer.part(overview):
                destination.write(piece)


def _overview(question: AskEverything, settings: Settings, pair: Pair) -> tuple[Overview, ChanceVerdict | None]:
    """The page holds the notes, so it is written only when the pair has been through all the other steps."""
    steps = PairSteps(
        question=question,
        writer=None,
        filters_pairs=True,
        checks_chance=True,
        checks_chance_first=True,
        adds_identities=True,
        adds_effect=True,
    )
    chance = None
    for result in steps(settings, (pair, None)):
        if isinstance(result, Overview):
            return result, chance
        if result is Finding.AT_CHANCE:
            chance = verdict_of_chance(settings, [pair])
            note(chance.message)
    note(f"left out 1 of 1 pair for failing {settings.filters}, so no page is written")
    raise _LeftOut


def _check_one_pair(workload: Workload) -> None:
    if workload.settings.strand == "both":
        raise InputError("the page shows one strand; use --strand best, plus or minus")
    first_couples = itertools.islice(workload.pairing, _COUPLES_COMPARED)
    if len({(couple.a, couple.b) for couple in first_couples}) > 1:
        count = workload.pairing.size
        raise InputError(f"the page shows one pair, and there are {count:,}; pick one with --a-id and --b-id")
