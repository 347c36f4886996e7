"""nearalign count"""

from collections.abc import Iterator
from dataclasses import dataclass

from nearalign.basics.exact import number_text
from nearalign.cli.execute import PairJob, execute, names_of, should_check_end_gaps
from nearalign.cli.options import BandOptions, PenaltyOptions, ScoringOptions, SequenceOptions, WorkOptions
from nearalign.cli.output_options import OutputOptions
from nearalign.cli.results import open_results
from nearalign.inputs.pairing import Pairs
from nearalign.inputs.settings import Settings
from nearalign.library.neighborhood import Neighborhood
from nearalign.output.reports import bands_text, counts_text, scheme_facts
from nearalign.output.rows import RowFormat, band_rows
from nearalign.output.terminal import Table, as_bytes, visible

COLUMNS = ("a", "b", "optimum", "band", "limit", "count")

_WIDEST_NAME_COLUMN = 30


def count(
    sequences: SequenceOptions,
    band_options: BandOptions,
    scoring: ScoringOptions,
    penalties: PenaltyOptions,
    output: OutputOptions,
    work: WorkOptions,
) -> int:
    """Count the alignments in each band, without listing any.

    \b
    Examples:
      nearalign count data/chicken_beta.fa data/chicken_alpha.fa
      nearalign count data/chicken_beta.fa data/chicken_alpha.fa --within 2 -f tsv
    """
    form, bands, pairs = output.form(COLUMNS), band_options.read(), sequences.pairs()
    settings = scoring.setting(sequences, pairs, penalties.read(), bands, work)
    table, header = None, b""
    if isinstance(form, RowFormat):
        header = form.header()
    elif pairs.size > 1:
        table = _table_for(pairs, settings)
        header = as_bytes(
            [*form.facts([("alphabet", settings.alphabet), *scheme_facts(settings)]), "", table.header(form)]
        )
    with open_results(output.file, header) as results:
        return execute(_Count(form, should_check_end_gaps(form, scoring), table), settings, pairs, work, results).status


@dataclass(frozen=True)
class _Count(PairJob):
    table: Table | None

    def pieces(self, near: Neighborhood, known: tuple[str, str] | None) -> Iterator[bytes]:
        if isinstance(self.form, RowFormat):
            values = {**names_of(near), "optimum": near.optimum}
            yield band_rows(self.form, values, near._bands.values, near._limits(), near.counts())
        elif self.table is None:
            yield as_bytes([counts_text(near.counts())])
        else:
            cells = visible(near.a.name), visible(near.b.name), number_text(near.optimum), counts_text(near.counts())
            yield as_bytes([self.table.line(cells)])


def _table_for(pairs: Pairs, settings: Settings) -> Table:
    names = [visible(record.name)[:_WIDEST_NAME_COLUMN] for record in pairs.records]
    headers = "a", "b", "optimum", f"alignments {bands_text(settings.bands)}"
    return Table.fitting(headers, "<<><", [(name, name, "", "") for name in names])
