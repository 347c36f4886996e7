"""nearalign locate"""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass

from nearalign.basics.exact import integer_text, number_text
from nearalign.cli.execute import PairJob, execute, names_of, separator_for, should_check_end_gaps
from nearalign.cli.options import BandOptions, Known, PenaltyOptions, ScoringOptions, SequenceOptions, WorkOptions
from nearalign.cli.output_options import OutputOptions
from nearalign.errors import InputError
from nearalign.library.neighborhood import Neighborhood
from nearalign.output.reports import excess_text, pair_heading
from nearalign.output.rows import RowFormat
from nearalign.output.terminal import TextStyle, as_bytes
from nearalign.results.alignments import Location

COLUMNS = ("a", "b", "optimum", "score", "excess", "pct", "band", "better", "tied")


def locate(
    sequences: SequenceOptions,
    band_options: BandOptions,
    scoring: ScoringOptions,
    penalties: PenaltyOptions,
    output: OutputOptions,
    work: WorkOptions,
    known: Known = None,
) -> int:
    """Say where a known alignment falls among the near-optimal ones.

    \b
    Examples:
      nearalign locate data/chicken_beta.fa data/chicken_alpha.fa \\
        --known data/chicken_known.fa
      nearalign locate --known data/chicken_known.fa --preset fitch-smith-half
    """
    if known is None:
        raise InputError("locate needs the alignment to place; add --known FILE")
    form, bands, pairs = output.form(COLUMNS), band_options.read(), sequences.pairs(known)
    settings = scoring.setting(sequences, pairs, penalties.read(), bands, work)
    job = _Locate(form, should_check_end_gaps(form, scoring))
    with output.open(form) as results:
        return execute(job, settings, pairs, work, results, separator=separator_for(form)).status


@dataclass(frozen=True)
class _Locate(PairJob):
    def pieces(self, near: Neighborhood, known: tuple[str, str] | None) -> Iterator[bytes]:
        assert known is not None
        location = near.locate(*known)
        if isinstance(self.form, RowFormat):
            yield self.form.row({**names_of(near), "optimum": near.optimum, **dataclasses.asdict(location)})
        elif self.form is not None:
            yield as_bytes(_report(self.form, near, location))


def _report(style: TextStyle, near: Neighborhood, location: Location) -> list[str]:
    facts = [("score", number_text(location.score)), ("excess", excess_text(location.excess, location.pct))]
    if location.band is None or location.better is None or location.tied is None:
        advice = f"use --within {number_text(location.excess)} to count the better ones"
        facts.append(("band", f"none: it lies outside the widest, {near._bands.widest_label}; {advice}"))
    else:
        facts += [
            ("band", near._bands.label(location.band)),
            ("better", integer_text(location.better) + ("" if location.better else ": it is optimal")),
            ("tied", f"{integer_text(location.tied)}, itself included"),
        ]
    heading = pair_heading(style, near.a, near.b, near._settings, near.optimum)
    return [*heading, "", "the known alignment:", *style.facts(facts)]
