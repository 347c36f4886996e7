"""This module opens a circular assembly and its reference at the same place, so that they align from end to end.

The place is a landmark, which is a k-mer that the reference has just once. It is chosen in the middle of the longest
stretch in which the assembly has the landmarks in step with the reference. So it is far from any large change, and does
not depend on where the assembly starts, or on its strand.

    reference   --1--2--3--4--5--6--7--8--
    assembly    --6--7--8--1--2--+++++--3--4--5--          in step from 3 round to 2, so both are opened at 7

A multimer has that landmark once in each copy.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from nearalign.core.letters import reverse_complement

K = 20
_MOST_LANDMARKS = 1024  # of a reference
BYTES_OF_THE_LANDMARKS = 500 * _MOST_LANDMARKS
# Copies are counted by sectors of the circle, so that errors do not hide one. A few sectors may lack a copy.
_SECTORS = 32
_ONE_SECTOR_IN_SO_MANY = 8

# It has the starts in an assembly of each landmark, by its start in the reference.
_Sightings: TypeAlias = dict[int, list[int]]


class Opening(NamedTuple):
    reference: int  # its index
    cut: int  # the position in the reference of the first letter after the cut
    strand: str
    starts: list[int]  # of the copies, as indexes into that strand of the assembly

    def copies_of(self, oriented: str) -> list[str]:
        twice = oriented + oriented
        return [twice[start:end] for start, end in pairwise([*self.starts, self.starts[0] + len(oriented)])]


class Landmarks:
    """It holds those of all the references, which are in upper case."""

    def __init__(self, references: list[str]) -> None:
        self._lengths = [len(letters) for letters in references]
        self._places: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        for index, letters in enumerate(references):
            for kmer, start in _landmarks_of(letters).items():
                self._places[kmer].append((index, start))

    def openings(self, letters: str, strands: str) -> list[Opening]:
        """Return one for each reference that has at least half as many landmarks in the assembly as any other has."""
        seen = {"+": self._sightings(letters), "-": self._sightings(reverse_complement(letters))}
        indexes = sorted({index for strand in strands for index in seen[strand]})
        found = {index: len(seen["+"][index].keys() | seen["-"][index].keys()) for index in indexes}
        openings = []
        for index in indexes:
            if 2 * found[index] >= max(found.values()):
                # After an inversion, the larger part counts as the one that stayed.
                strand = max(strands, key=lambda each: (len(seen[each][index]), sorted(seen[each][index])))
                other_strand = "-" if strand == "+" else "+"
                openings += self._opening(index, strand, seen[strand][index], seen[other_strand][index], len(letters))
        return openings

    def _sightings(self, letters: str) -> defaultdict[int, _Sightings]:
        by_reference: defaultdict[int, _Sightings] = defaultdict(dict)
        for start, kmer in _kmers_round(letters):
            if kmer in self._places:
                for index, start_in_the_reference in self._places[kmer]:
                    by_reference[index].setdefault(start_in_the_reference, []).append(start)
        return by_reference

    def _opening(
        self, index: int, strand: str, forward: _Sightings, inverted: _Sightings, length: int
    ) -> list[Opening]:
        """Return one, or none if that strand has no landmark."""
        if not forward:
            return []
        on_this_strand_only = {landmark: starts for landmark, starts in forward.items() if landmark not in inverted}
        # Two copies head to head have every landmark on both strands.
        usable = on_this_strand_only or forward
        counts = {len(starts) for starts in usable.values()}
        most_copies = _copies(forward, inverted, self._lengths[index])
        copies = max((count for count in counts if count <= most_copies), default=min(counts))

        def offsets(landmark: int) -> list[int]:
            return sorted((start - landmark) % length for start in usable[landmark])

        runs = [list(run) for in_step, run in groupby(sorted(usable), key=offsets) if len(in_step) == copies]
        longest = max(runs, key=len)
        landmark = longest[len(longest) // 2]
        cut = (landmark + K // 2) % self._lengths[index] + 1
        return [Opening(index, cut, strand, sorted((start + K // 2) % length for start in usable[landmark]))]


def _copies(forward: _Sightings, inverted: _Sightings, length: int) -> int:
    """Return how many times the assembly has nearly all that it has of the reference. Less is a duplication."""
    by_sector: defaultdict[int, int] = defaultdict(int)
    for landmark in forward.keys() | inverted.keys():
        sector = landmark * _SECTORS // length
        by_sector[sector] = max(by_sector[sector], len(forward.get(landmark, ())) + len(inverted.get(landmark, ())))
    counts = sorted(by_sector.values())
    return counts[(len(counts) - 1) // _ONE_SECTOR_IN_SO_MANY]


def _landmarks_of(circle: str) -> dict[str, int]:
    """Return the start of each, by its letters."""
    step = len(circle) // _MOST_LANDMARKS + 1
    landmarks = {kmer: start for start, kmer in _kmers_round(circle, step) if not kmer.strip("ACGT")}
    repeated = {kmer for start, kmer in _kmers_round(circle) if landmarks.get(kmer, start) != start}
    repeated.update(kmer for _, kmer in _kmers_round(reverse_complement(circle)) if kmer in landmarks)
    return {kmer: start for kmer, start in landmarks.items() if kmer not in repeated}


def _kmers_round(circle: str, step: int = 1) -> Iterator[tuple[int, str]]:
    if len(circle) < K:
        return iter(())
    letters = circle + circle[: K - 1]
    return ((start, letters[start : start + K]) for start in range(0, len(circle), step))
