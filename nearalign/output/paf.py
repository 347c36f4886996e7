"""PAF, as minimap2 writes it. Its intervals count from 0, and leave out their end."""

from nearalign.inputs.settings import Settings
from nearalign.output.mappings import MappingWriter, Standing
from nearalign.output.text.style import visible
from nearalign.results.alignments import Alignment, ListingPage
from nearalign.results.parts import split_at_the_join, without_overhangs


class PafWriter(MappingWriter):
    @staticmethod
    def records_need_a_pair(settings: Settings) -> bool:
        return settings.ends.shows_overhangs  # without a pair, there would be nothing between them

    def records(self, result: ListingPage, alignment: Alignment, standing: Standing) -> list[list[object]]:
        if self.settings.ends.shows_overhangs:
            alignment = without_overhangs(alignment)
        return [self._fields(part, standing) for part in split_at_the_join(alignment)]

    def _fields(self, alignment: Alignment, standing: Standing) -> list[object]:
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
            len(alignment.aligned_a),
            standing.quality,
            "tp:A:P" if standing.is_primary else "tp:A:S",
            f"NM:i:{alignment.mismatches + alignment.gap_letters}",
            *self.score_tags(alignment),
            f"cg:Z:{alignment.cigar}",
        ]
