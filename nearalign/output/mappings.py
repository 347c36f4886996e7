"""What SAM and PAF share. Each gives an alignment as a place of the read b on the reference a."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from nearalign.core.numbers import integer_text, number_text
from nearalign.core.pair import Pair
from nearalign.inputs.prepare import Workload
from nearalign.output.text.style import as_bytes
from nearalign.output.writer import Writer
from nearalign.results.alignments import Alignment, ListingPage
from nearalign.results.places import ReadPlaces
from nearalign.scoring.mapping_quality import QualityScale


class Standing(NamedTuple):
    """Of one record among those of its read."""

    is_primary: bool
    quality: int


_SECONDARY = Standing(is_primary=False, quality=0)


class MappingWriter(Writer[ListingPage]):
    """A read's primary record is the first of its best pair. `places` has, by name, each read with several pairs."""

    gathers = True

    def __init__(self, workload: Workload, places: Mapping[str, ReadPlaces]) -> None:
        self.settings = workload.settings
        self._places = places
        self._scale = QualityScale(self.settings.scheme, self.settings.costs)
        self._unmapped: set[str] = set()  # of the reads with several pairs

    def part(self, result: ListingPage) -> Iterator[bytes]:
        records = []
        for number, alignment in enumerate(result.alignments):
            standing = self._standing_of_the_first(result, alignment) if number == 0 else _SECONDARY
            records += self.records(result, alignment, standing)
        yield _as_lines(records)

    def _standing_of_the_first(self, result: ListingPage, alignment: Alignment) -> Standing:
        places = self._places.get(result.pair.b.name)
        if not result.is_first or (places and not places.is_best(result.pair)):
            return _SECONDARY
        quality = result.quality
        if places and places.cost_of_rival is not None:
            lead = places.cost_of_rival - self.settings.costs.of_score(alignment.score)
            if lead < self._scale.clear_lead:
                quality = min(quality, self._scale.quality(lead))
        return Standing(is_primary=True, quality=quality)

    def left_out(self, pair: Pair) -> bytes:
        read = pair.b.name
        if places := self._places.get(read):
            if places.has_a_record or read in self._unmapped:
                return b""
            self._unmapped.add(read)
        return _as_lines(self.unmapped_records(pair))

    def records(self, result: ListingPage, alignment: Alignment, standing: Standing) -> list[list[object]]:
        """The fields of each line that one alignment takes."""
        raise NotImplementedError

    def unmapped_records(self, pair: Pair) -> list[list[object]]:
        """The same for a read that the filters leave no pair."""
        return []

    def score_tags(self, alignment: Alignment) -> list[str]:
        """AS takes only a 32-bit whole number, and the higher must be the better. The others are exact at any size."""
        tags = []
        higher_is_better = -self.settings.costs.sign * alignment.score.numerator
        if alignment.score.denominator == 1 and abs(higher_is_better) < 1 << 31:
            tags.append(f"AS:i:{higher_is_better}")
        tags.append(f"ZS:Z:{number_text(alignment.score)}")
        tags.append(f"ZR:Z:{integer_text(alignment.rank)}")
        return tags


def _as_lines(records: list[list[object]]) -> bytes:
    return as_bytes("\t".join(map(str, fields)) for fields in records)
