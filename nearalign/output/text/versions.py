"""This module draws one version of a stretch that changes, between a few of the stable pairs beside it."""

from nearalign.core.alignment import BareAlignment
from nearalign.output.text.blocks import Blocks, width_of_a_flank
from nearalign.output.text.phrases import stretches_in
from nearalign.output.text.style import TextStyle
from nearalign.results.comparison import ChangedSite, Version
from nearalign.settings import Settings


def place_of_site(site: ChangedSite) -> str:
    return stretches_in(site.versions[0].best.pair, site.in_a, site.in_b)


def version_lines(style: TextStyle, settings: Settings, site: ChangedSite, version: Version, caption: str) -> list[str]:
    best = version.best
    strands = {each.best.pair.strand for each in site.versions}
    if len(strands) > 1:
        caption += f"; {best.pair.strand_name} strand"
    blocks = Blocks(style, best.pair, settings, folds=True)
    return [*style.remark(caption), *blocks.lines(_with_flanks(site, version))]


def _with_flanks(site: ChangedSite, version: Version) -> BareAlignment:
    most = width_of_a_flank(version.best.pair)
    return version.best.bare(min(site.stable_before, most), min(site.stable_after, most))
