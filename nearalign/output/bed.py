"""Sites as BED, on a. Its intervals count from 0, and leave out their end."""

from collections.abc import Iterator

from nearalign.output.text.style import as_bytes, visible
from nearalign.output.writer import Writer
from nearalign.results.sites import Site, SitesResult


class BedWriter(Writer[SitesResult]):
    def part(self, result: SitesResult) -> Iterator[bytes]:
        reference = visible(result.pair.a.name)
        read = visible(result.pair.b.name)
        lines = []
        for site in result.rows:
            name = f"{read}:{site.site}:{site.cigar}"
            for start, end in _intervals(site, len(result.pair.a.letters)):
                lines.append(f"{reference}\t{start}\t{end}\t{name}\t0\t{result.pair.strand}")
        yield as_bytes(lines)


def _intervals(site: Site, length_a: int) -> list[tuple[int, int]]:
    """BED knows no circles, so a site that crosses the join is split there."""
    if site.end_a <= length_a:
        return [(site.start_a - 1, site.end_a)]
    return [(site.start_a - 1, length_a), (0, site.end_a - length_a)]
