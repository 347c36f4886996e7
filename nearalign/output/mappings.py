"""What SAM and PAF share. Each gives an alignment as a place of the read b on the reference a."""

from collections.abc import Iterator
from typing import NamedTuple

from nearalign.core.numbers import integer_text, number_text
from nearalign.core.pair import Pair
from nearalign.core.spilled import SpilledDict
from nearalign.inputs.prepare import Workload
from nearalign.inputs.settings import Settings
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
    bytes_of_a_column = 64

    def __init__(self, workload: Workload, places: SpilledDict[ReadPlaces], scale: QualityScale) -> None:
        self.settings = workload.settings
        self._places = places
        self._scale = scale
        self._needs_a_pair = self.records_need_a_pair(self.settings)
        self._unmapped: SpilledDict[bool] = SpilledDict()  # of the reads with several pairs

    @staticmethod
    def records_need_a_pair(settings: Settings) -> bool:
        """Whether an alignment that pairs no letters has no place in this format."""
        raise NotImplementedError

    def part(self, result: ListingPage) -> Iterator[bytes]:
        if result.is_unmapped:
            yield self._without_a_record(result.pair, tags=self.score_tags(next(iter(result.alignments))))
            return
        records = []
        for alignment in result.alignments:
            if alignment.matches + alignment.mismatches > 0 or not self._needs_a_pair:
                records += self.records(result, alignment, self._standing(result, alignment))
        yield _as_lines(records)

    def _standing(self, result: ListingPage, alignment: Alignment) -> Standing:
        first = result.first_record
        places = self._places.get(result.pair.b.name)
        if first is None or alignment.rank != first.rank or (places and not places.is_best(result.pair)):
            return _SECONDARY
        quality = first.quality
        if places and places.cost_of_rival is not None:
            lead = places.cost_of_rival - self.settings.costs.of_score(alignment.score)
            if lead < self._scale.clear_lead:
                quality = min(quality, self._scale.quality(lead))
        return Standing(is_primary=True, quality=quality)

    def left_out(self, pair: Pair) -> bytes:
        return self._without_a_record(pair, tags=[])

    def _without_a_record(self, pair: Pair, tags: list[str]) -> bytes:
        """The read is unmapped only if none of its other pairs has a record either, and is then so once."""
        read = pair.b.name
        if places := self._places.get(read):
            if places.has_a_record or read in self._unmapped:
                return b""
            self._unmapped[read] = True
        return _as_lines(self.unmapped_records(pair, tags))

    def records(self, result: ListingPage, alignment: Alignment, standing: Standing) -> list[list[object]]:
        """The fields of each line that one alignment takes."""
        raise NotImplementedError

    def unmapped_records(self, pair: Pair, tags: list[str]) -> list[list[object]]:
        """The same for a read that has no place."""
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
