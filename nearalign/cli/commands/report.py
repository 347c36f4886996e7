"""nearalign report"""

import itertools
import os
import shlex
from typing import Annotated

import typer

from nearalign.analysis.overview import overview_of
from nearalign.cli.console import console
from nearalign.cli.destination import open_destination
from nearalign.cli.options import Text, option
from nearalign.cli.options.output import QuietOption
from nearalign.cli.options.pairs import BandOptions, KnownOptions, PairOptions, PenaltyOptions, TemperatureOption
from nearalign.errors import InputError
from nearalign.output.page import PageWriter, require_page_libraries
from nearalign.scoring.temperature import choose_temperature

PageFile = Annotated[Text, option("Output", "--output -o", "FILE", "The page to write, such as page.html.")]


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

    It holds the counts, a map of probabilities that zooms down to letters, the sites and the alternatives. It needs no
    server and no network.

    \b
    Examples:
      nearalign report data/chicken_beta.fa data/chicken_alpha.fa -o page.html
      nearalign report --known data/chicken_known.fa -o page.html
    """
    require_page_libraries()
    if output is None and os.isatty(1):
        raise InputError("the page is for a browser; add -o page.html")
    if inputs.work.scheduler is not None:
        raise InputError("the page is of one pair, which is computed here; leave out --scheduler")
    notes = console().keep_notes()
    workload = inputs.prepare(bands.read(), penalties.read(), known)
    settings, count = workload.settings, workload.pairing.size
    if settings.strand == "both":
        raise InputError("the page shows one strand; use --strand best, plus or minus")
    if len({(a, b) for a, b, _ in itertools.islice(workload.pairing, 100)}) > 1:
        raise InputError(f"the page shows one pair, and there are {count:,}; pick one with --a-id and --b-id")
    pairs, chosen = list(workload), choose_temperature(temperature, settings.scheme, settings.costs)
    writer = PageWriter(shlex.join(["nearalign", *context.obj]), notes)
    with open_destination(None if output == "-" else output) as destination:
        overview = overview_of(
            inputs.checking_end_rule(settings), pairs[0], [pair.known for pair in pairs if pair.known], chosen
        )
        for piece in writer.part(overview):
            destination.write(piece)
