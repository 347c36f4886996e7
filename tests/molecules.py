"""A seeded simulator of edited molecules and their reads. It knows the truth, and nothing of alignment."""

import struct
from typing import NamedTuple

from Bio.Seq import reverse_complement
from cases import random_letters

ILLUMINA_ADAPTER = "AGATCGGAAGAGCACACGTCTGAACTCCAGTCA"


class Edit(NamedTuple):
    """The letters `reference[start:end]` become `new`."""

    start: int
    end: int
    new: str
    kind: str  # as `variants` should call it

    @property
    def shift(self):
        return len(self.new) - (self.end - self.start)

    def applied_to(self, reference):
        return reference[: self.start] + self.new + reference[self.end :]

    def is_reported_as(self, variant):
        """The stretch may be wider than the edit, where the letters beside it happen to be alike."""
        is_there = variant.start - 1 <= self.end and self.start <= variant.end
        return is_there and (variant.kind, variant.shift) == (self.kind, self.shift)


def edit_of(generator, reference, kind, start, size=1):
    old = reference[start : start + size]
    if kind == "substitution":
        return Edit(start, start + 1, generator.choice("ACGT".replace(old[0], "")), kind)
    if kind == "deletion":
        return Edit(start, start + size, "", kind)
    if kind == "insertion":
        return Edit(start, start, random_letters(generator, size), kind)
    if kind == "duplication":
        return Edit(start, start + size, old + old, "insertion")
    assert kind == "inversion"
    return Edit(start, start + size, reverse_complement(old), kind)


def with_edits(reference, edits):
    for edit in sorted(edits, reverse=True):
        reference = edit.applied_to(reference)
    return reference


def with_variants(reference, variants, is_circular=False):
    """Apply what was reported. A circle then starts at its last variant, which may cross the join."""
    turn = max(variant.start for variant in variants) - 1 if is_circular and variants else 0
    letters = rotated(reference, turn)
    edits = []
    for variant in variants:
        start = (variant.start - 1 - turn) % len(reference) if is_circular else variant.start - 1
        assert letters[start : start + len(variant.ref)] == variant.ref
        edits.append(Edit(start, start + len(variant.ref), variant.alt, variant.kind))
    return with_edits(letters, edits)


def rotated(circle, start):
    start %= len(circle)
    return circle[start:] + circle[:start]


def is_the_same_circle(one, other):
    return len(one) == len(other) and one in other + other


def masked(letters, start, length):
    return letters[:start] + "N" * len(letters[start : start + length]) + letters[start + length :]


def on_either_strand(generator, letters):
    return reverse_complement(letters) if generator.random() < 0.5 else letters


def tail_of(generator, kind):
    length = generator.randint(12, 60)
    tails = {"poly-A": "A" * length, "poly-G": "G" * length, "adapter": ILLUMINA_ADAPTER[:length]}
    return random_letters(generator, length) if kind == "random" else tails[kind]


def shotgun_reads(generator, molecule, length, depth, is_circular=False):
    """The reads start at random, so a longer molecule gives more of them."""
    starts = len(molecule) if is_circular else len(molecule) - length + 1
    letters = molecule + molecule[:length]
    chosen = generator.choices(range(starts), k=round(starts * depth / length))
    return [on_either_strand(generator, letters[start : start + length]) for start in chosen]


def trace(name, letters, qualities=None):
    """An .ab1 file with only a sample's name, base calls and their qualities."""
    fields = [(b"SMPL", 1, 18, bytes([len(name)]) + name.encode()), (b"PBAS", 2, 2, letters.encode())]
    fields.append((b"PCON", 2, 2, bytes(qualities or [40] * len(letters))))
    offset = 128 + 28 * len(fields)
    entries = b""
    for tag, number, kind, data in fields:
        entries += struct.pack(">4sI2H4I", tag, number, kind, 1, len(data), len(data), offset, 0)
        offset += len(data)
    head = b"ABIF" + struct.pack(">H4sI2H3I", 101, b"tdir", 1, 1023, 28, len(fields), 28 * len(fields), 128)
    return head.ljust(128, b"\0") + entries + b"".join(data for *_, data in fields)


def fastq(reads, suffix=""):
    """A read is its letters, or its letters and their Phred scores."""
    records = []
    for number, read in enumerate(reads, 1):
        letters, scores = (read, [40] * len(read)) if isinstance(read, str) else read
        records.append(f"@r{number}{suffix}\n{letters}\n+\n{''.join(chr(33 + score) for score in scores)}\n")
    return "".join(records)


def mates_of(fragment, length):
    return fragment[:length], reverse_complement(fragment)[:length]
