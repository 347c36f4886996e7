"""This module reads the reads of a BAM file, aligned or not, as they were sequenced. Their places are not used."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from nearalign.core.feedback import note
from nearalign.core.htslib import quiet_htslib
from nearalign.core.letters import reverse_complement
from nearalign.core.records import Record, checked, quality_text
from nearalign.errors import InputError
from nearalign.readers.room import Room
from nearalign.readers.source import Source

if TYPE_CHECKING:
    from pysam import AlignedSegment

BAM_START = b"BAM\x01"

_BYTES_OF_A_RECORD = 40  # beside its name, letters and qualities


def read_bam(source: Source, room: Room) -> Iterator[list[Record]]:
    """Yield the primary records in batches. The others only repeat those reads, or parts of them."""
    import pysam

    reader = _Reader(source)
    with source.as_a_file() as stream:
        with _reading(source.label):
            bam = pysam.AlignmentFile(stream.fileno(), check_sq=False)
        try:
            segments = bam.fetch(until_eof=True)
            while batch := reader.next_batch(segments, room.piece_bytes):
                yield batch
        finally:
            with quiet_htslib(), contextlib.suppress(OSError):  # after an error, closing repeats it
                bam.close()
    if reader.hard_clipped:
        note(
            f"{source.label} holds only a part of some reads, since they are hard-clipped ({reader.hard_clipped:,} of "
            f"{reader.records:,}); to use their whole length, give the reads as they were before mapping"
        )


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._unpacked_bytes = 0
        self.records = 0
        self.hard_clipped = 0

    def next_batch(self, segments: Iterator["AlignedSegment"], batch_bytes: int) -> list[Record]:
        """It is empty at the end of the file."""
        batch = []
        size = 0
        with _reading(self._source.label):
            for segment in segments:
                if segment.is_secondary or segment.is_supplementary:
                    continue
                record = self._as_sequenced(segment)
                batch.append(record)
                size += _BYTES_OF_A_RECORD + len(record.name) + 2 * len(record.letters)
                if size >= batch_bytes:
                    break
        self.records += len(batch)
        self._unpacked_bytes += size
        self._source.check_unchanged()
        self._source.check_packing(self._unpacked_bytes, self.records)
        return batch

    def _as_sequenced(self, segment: "AlignedSegment") -> Record:
        label = self._source.label
        name = "_".join((segment.query_name or "*").split())
        is_a_mate = segment.is_paired and segment.is_read1 != segment.is_read2
        if is_a_mate:
            name += "/1" if segment.is_read1 else "/2"  # as in samtools fastq
        letters = segment.query_sequence or ""
        qualities = quality_text(segment.query_qualities or ())
        if not segment.is_unmapped:
            if not letters:
                problem = InputError(f"{label}, record {name} is mapped, but its letters are not stored; give FASTQ")
                return Record(name, "", label, problem=problem)
            if "H" in (segment.cigarstring or ""):
                self.hard_clipped += 1
        if segment.is_reverse:
            letters = reverse_complement(letters)  # pysam's own leaves ambiguity codes as they are
            qualities = qualities[::-1]
        return checked(Record(name, letters, label, qualities), fix="give BAM that has its bases written out")


@contextlib.contextmanager
def _reading(label: str) -> Iterator[None]:
    try:
        with quiet_htslib():
            yield
    except (OSError, ValueError):
        raise InputError(
            f"{label} is BAM, but is cut short, damaged or joined with cat; copy it again, and check it with "
            "samtools view --count"
        ) from None
