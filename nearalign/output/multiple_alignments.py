"""This module writes a filtered or masked multiple alignment as FASTA, PHYLIP or Stockholm."""

from collections.abc import Iterator

import numpy as np

from nearalign.core.feedback import note
from nearalign.core.records import Record
from nearalign.output.legal_names import LONGEST_NAME_IN_PAML, LegalNames, note_new_names
from nearalign.output.stockholm import as_one_word, labelled_lines, probability_mark
from nearalign.output.text.style import as_bytes, cell_width, padded, visible
from nearalign.output.writer import Writer
from nearalign.results.filtering import Thresholds, filtered_rows
from nearalign.results.trust import TrustResult

_WIDTH_OF_A_NAME_IN_STRICT_PHYLIP = 10


class FilteredWriter(Writer[TrustResult]):
    def __init__(self, thresholds: Thresholds) -> None:
        self._thresholds = thresholds

    def part(self, result: TrustResult) -> Iterator[bytes]:
        rows = filtered_rows(result, self._thresholds)
        if result.codons is not None:
            _note_names_that_paml_cannot_read(rows)
        for line in self.lines(rows, result):
            yield as_bytes([line])

    def lines(self, rows: list[Record], result: TrustResult) -> Iterator[str]:
        raise NotImplementedError


class FilteredFasta(FilteredWriter):
    def lines(self, rows: list[Record], result: TrustResult) -> Iterator[str]:
        for row in rows:
            yield f">{visible(row.name)}"
            yield row.letters


class FilteredPhylip(FilteredWriter):
    """Each row has one line. PAML needs two spaces after a name, and with short names this is strict PHYLIP too."""

    def lines(self, rows: list[Record], result: TrustResult) -> Iterator[str]:
        names = _names_as_words(rows, "PHYLIP")
        width = max(_WIDTH_OF_A_NAME_IN_STRICT_PHYLIP, *(cell_width(name) + len("  ") for name in names))
        yield f"{len(rows)} {len(rows[0].letters)}"
        for name, row in zip(names, rows, strict=True):
            yield padded(name, width) + row.letters


class FilteredStockholm(FilteredWriter):
    """The line PP_cons has the probability of each column, as HMMER writes it."""

    def lines(self, rows: list[Record], result: TrustResult) -> Iterator[str]:
        probabilities = result.probabilities.of_columns[result.is_kept(self._thresholds.min_probability)]
        marks = ["." if np.isnan(probability) else probability_mark(probability) for probability in probabilities]
        entries = [(name, row.letters) for name, row in zip(_names_as_words(rows, "Stockholm"), rows, strict=True)]
        yield "# STOCKHOLM 1.0"
        yield ""
        yield from labelled_lines([*entries, ("#=GC PP_cons", "".join(marks))])
        yield "//"


def _names_as_words(rows: list[Record], format_title: str) -> list[str]:
    names = LegalNames(rows, as_one_word)
    note_new_names(format_title, names)
    return [names.of(row.name) for row in rows]


def _note_names_that_paml_cannot_read(rows: list[Record]) -> None:
    too_long = [row.name for row in rows if len(visible(row.name).encode()) > LONGEST_NAME_IN_PAML]
    if too_long:
        note(f"PAML needs names of at most {LONGEST_NAME_IN_PAML} characters, so shorten those such as {too_long[0]}")
