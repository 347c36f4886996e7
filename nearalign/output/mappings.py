"""What SAM and PAF share. Each gives an alignment as a place of the read b on the reference a."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from nearalign.core.numbers import integer_text, number_text
from nearalign.inputs.prepare import Workload
from nearalign.output.text.style import as_bytes
from nearalign.output.writer import Writer
from nearalign.results.alignments import Alignment, ListingPage

NO_MAPPING_QUALITY = 255


class Place(NamedTuple):
    reference: str
    strand: str


# By name, for each read that is in several pairs.
BestPlaces: TypeAlias = Mapping[str, Place]


class MappingWriter(Writer[ListingPage]):
    """A read's primary record is the first of its best pair."""

    gathers = True

    def __init__(self, workload: Workload, best_places: BestPlaces) -> None:
        self.settings = workload.settings
        self._best_places = best_places

    def part(self, result: ListingPage) -> Iterator[bytes]:
        pair = result.pair
        best_place = self._best_places.get(pair.b.name)
        is_best_pair = best_place is None or best_place == Place(pair.a.name, pair.strand)
        is_primary = is_best_pair and result.is_first
        lines = []
        for alignment in result.alignments:
            for fields in self.records(result, alignment, is_primary):
                lines.append("\t".join(map(str, fields)))
            is_primary = False
        yield as_bytes(lines)

    def records(self, result: ListingPage, alignment: Alignment, is_primary: bool) -> list[list[object]]:
        """The fields of each line that one alignment takes."""
        raise NotImplementedError

    def score_tags(self, alignment: Alignment) -> list[str]:
        """AS takes only a 32-bit whole number, and the higher must be the better. The others are exact at any size."""
        tags = []
        higher_is_better = -self.settings.costs.sign * alignment.score.numerator
        if alignment.score.denominator == 1 and abs(higher_is_better) < 1 << 31:
            tags.append(f"AS:i:{higher_is_better}")
        tags.append(f"ZS:Z:{number_text(alignment.score)}")
        tags.append(f"ZR:Z:{integer_text(alignment.rank)}")
        return tags
