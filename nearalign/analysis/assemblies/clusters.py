"""This module groups the differences that lie close together, and finds the groups that are one replacement."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from nearalign.analysis.variants._flank_scores import score_of_a_flank
from nearalign.analysis.variants.flanks import Flanks
from nearalign.analysis.variants.reading import Reading
from nearalign.core.blocks import Block
from nearalign.core.letters import encode

# Fewer matching letters between two differences could be chance, so the two are one cluster.
MATCHES_BETWEEN_CLUSTERS = 20


def clusters_of(blocks: list[Block]) -> Iterator[list[Block]]:
    group = blocks[:1]
    for earlier, later in pairwise(blocks):
        if earlier.letters_of_b_from(later) >= MATCHES_BETWEEN_CLUSTERS:
            yield group
            group = []
        group.append(later)
    if group:
        yield group


def with_whole_replacements(reading: Reading, a: str, b: str, flanks: Flanks, inversions: list[Block]) -> Reading:
    """Where foreign letters replace the reference's, some match by chance. Make each such stretch one difference."""
    codes_a = encode(a, "nucleotide")
    codes_b = encode(b, "nucleotide")
    differences = []
    for cluster in clusters_of(reading.differences):
        for group in _split_at_homology(cluster, codes_a, codes_b, flanks):
            whole = group[0].through(group[-1])
            is_a_replacement = (
                len(group) > 1
                and any(piece.holds(whole) for piece in reading.pieces)
                and not any(each in inversions for each in group)
                and flanks.is_a_replacement([each.letters_in(a, b) for each in group])
            )
            differences += [whole] if is_a_replacement else group
    return reading._replace(differences=differences)


def _split_at_homology(cluster: list[Block], a: bytes, b: bytes, flanks: Flanks) -> list[list[Block]]:
    """In a distant relative, a cluster can span a gene. What beats chance between its long gaps is not foreign."""
    groups = []
    maybe_foreign: list[Block] = []
    for are_long_gaps, neighbours in groupby(cluster, key=lambda each: flanks.is_long(*each.letters_in(a, b))):
        differences = list(neighbours)
        stretch = differences[0].through(differences[-1])
        if are_long_gaps or score_of_a_flank(a, b, stretch, differences) < flanks.score_to_be_placed:
            maybe_foreign += differences
        else:
            groups += [maybe_foreign, differences]
            maybe_foreign = []
    groups.append(maybe_foreign)
    return [group for group in groups if group]
