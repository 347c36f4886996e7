"""This module writes PAF, as minimap2 writes it. Its intervals count from 0, and leave out their end."""

from collections.abc import Iterable

from nearalign.core.numbers import integer_text
from nearalign.output.mappings import MappingWriter
from nearalign.output.text.style import as_bytes, visible
from nearalign.results.alignments import Alignment, ListingPage, columns_without_introns
from nearalign.results.parts import split_at_the_join, without_overhangs
from nearalign.results.places import FirstRecord
from nearalign.settings import Settings


class PafWriter(MappingWriter):
    @staticmethod
    def records_need_a_pair(settings: Settings) -> bool:
        return settings.ends.shows_overhangs  # without a pair, there would be nothing between them

    def records(self, page: ListingPage, primary: FirstRecord | None) -> bytes:
        pair = page.alignments.pair
        alignments: Iterable[Alignment] = page.alignments
        if self.settings.ends.shows_overhangs:
            alignments = [without_overhangs(each, pair) for each in alignments if each.matches + each.mismatches > 0]
        parts = [part for alignment in alignments for part in split_at_the_join(alignment, pair)]
        return as_bytes("\t".join(map(str, self._fields(part, primary))) for part in parts)

    def _fields(self, alignment: Alignment, primary: FirstRecord | None) -> list[object]:
        quality = primary.quality if primary and primary.rank == alignment.rank else None
        return [
            visible(alignment.b.name),
            len(alignment.b.letters),
            alignment.start_b - 1,
            alignment.end_b,
            alignment.strand,
            visible(alignment.a.name),
            len(alignment.a.letters),
            alignment.start_a - 1,
            alignment.end_a,
            alignment.matches,
            columns_without_introns(alignment),
            quality or 0,
            "tp:A:S" if quality is None else "tp:A:P",
            f"NM:i:{alignment.mismatches + alignment.gap_letters}",
            self.tags_of_score(alignment.score),
            f"ZR:Z:{integer_text(alignment.rank)}",
            f"cg:Z:{alignment.cigar}",
        ]
