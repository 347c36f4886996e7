"""Sites as BED, on a."""

from collections.abc import Iterator

from nearalign.output.text.style import as_bytes, visible
from nearalign.output.writer import Writer
from nearalign.results.sites import SitesResult


class BedWriter(Writer[SitesResult]):
    def part(self, result: SitesResult) -> Iterator[bytes]:
        a, b = (visible(record.name) for record in (result.pair.a, result.pair.b))
        yield as_bytes(
            f"{a}\t{site.start_a - 1}\t{site.end_a}\t{b}:{site.site}:{site.cigar}\t0\t{result.pair.strand}"
            for site in result.rows
        )
