"""This module reads sequence files, known by their content."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from nearalign.core.feedback import first_of, note
from nearalign.core.names import with_distinct_names
from nearalign.core.records import Record, checked, without_gaps
from nearalign.readers.a3m import without_structure_rows
from nearalign.readers.alignment_formats import ALIGNMENT_FORMATS, parse_alignments
from nearalign.readers.bam import BAM_START, read_bam
from nearalign.readers.batches import STREAMED_FORMATS, format_of_a_large_file, read_batches
from nearalign.readers.compression import unpacked_name
from nearalign.readers.fasta import parse_fasta
from nearalign.readers.flat_files import parse_flat_file
from nearalign.readers.formats import find_format
from nearalign.readers.headerless import parse_headerless
from nearalign.readers.parsing import biopython_parsing, without_trailing_spaces
from nearalign.readers.reads import TRACE_START, parse_fastq, parse_trace
from nearalign.readers.room import Room
from nearalign.readers.snapgene import SNAPGENE_START, parse_snapgene
from nearalign.readers.source import STANDARD_INPUT, File, Source, file_label
from nearalign.readers.structures import parse_structure
from nearalign.readers.text import EmptyFile, as_text, read_whole


def read_sequences(file: File) -> list[Record]:
    """Read every sequence in a file.

    Gaps and a protein's final * are dropped, and a repeated name gets a suffix such as _2. Each of these changes is
    logged as a warning of the "nearalign" logger.

    Parameters
    ----------
    file : str or path
        FASTA, FASTQ, BAM, GenBank, EMBL, SnapGene, PIR, a Sanger trace, a table such as CSV, bare letters, an
        alignment, or a structure as PDB or mmCIF. It may be compressed with gzip, bzip2, xz or zstd. The format is told
        from the content, and "-" is standard input.

    Returns
    -------
    list of Record
        In the order of the file. Each has a `name` and `letters`, and can be given to Neighborhood.

    Raises
    ------
    InputError
        If the file cannot be read, or any of its records cannot be aligned. The message says where, and what to do.
    LimitError
        If the file or a sequence is too large.
    """
    batches = SequenceFile(file, Room()).batches()
    records = with_distinct_names(without_gaps([record for batch in batches for record in batch]))
    for record in records:
        if record.problem:
            raise record.problem
    return records


class SequenceFile:
    """BAM, and large FASTA and FASTQ files, are streamed. Any other is read whole, and is one batch."""

    def __init__(self, file: File, room: Room, source: Source | None = None) -> None:
        self._source = source or Source(file)
        self._file = file
        self._room = room
        self._format_name = None
        first_pieces = list(islice(self._source.pieces(room.piece_bytes), 2))
        if first_pieces and first_pieces[0].startswith(BAM_START):
            self._format_name = "bam"
        elif len(first_pieces) > 1 and not first_pieces[0].startswith((TRACE_START, SNAPGENE_START)):
            self._format_name = format_of_a_large_file(first_pieces[0], self._source.label)
        self._only_piece = first_pieces[0] if len(first_pieces) == 1 else None
        self.is_streamed = self._format_name in ("bam", *STREAMED_FORMATS)

    def batches(self) -> Iterator[list[Record]]:
        """Return the records as they stand in the file: with gaps, repeated names and the problem of any that is
        unusable.
        """
        label = self._source.label
        batches: Iterable[list[Record]]
        if self._format_name == "bam":
            batches = read_bam(self._source, self._room)
        elif self._format_name and self.is_streamed:
            batches = read_batches(self._source, self._format_name, default_name(self._file), self._room)
        else:
            batches = [_parse_whole(self._only_piece or self._read_whole(), label, self._file)]
        has_a_record = False
        for batch in filter(None, batches):
            has_a_record = True
            yield batch
        if not has_a_record:
            raise EmptyFile(f"{label} has no sequence in it; check the step that should have written it")

    def _read_whole(self) -> bytes:
        return read_whole(self._source, self._room, advice="only FASTA and FASTQ in UTF-8 can be larger, so convert it")


class SequenceFiles:
    """It presents several files as one. A sequencing run can leave thousands, so only one is open at a time."""

    is_streamed = True

    def __init__(self, files: Sequence[File], room: Room) -> None:
        self._files = files
        self._room = room
        self._sources: dict[File, Source] = {}

    def batches(self) -> Iterator[list[Record]]:
        """Some of the files may be empty, since demultiplexing leaves one for each barcode that has no reads."""
        empty_files = []
        for file in self._files:
            try:
                yield from self._batches_of(file)
            except EmptyFile:
                empty_files.append(file_label(file))
        if len(empty_files) == len(self._files):
            raise EmptyFile(
                f"{empty_files[0]} and all the other files are empty; check the step that should have written them"
            )
        if empty_files:
            note(f"there are no sequences in {first_of(empty_files)}, so only the other files are used")

    def _batches_of(self, file: File) -> Iterator[list[Record]]:
        if file not in self._sources:
            self._sources[file] = Source(file)
        with self._sources[file].closed_afterwards():
            yield from SequenceFile(file, self._room, self._sources[file]).batches()


def _parse_whole(data: bytes, label: str, file: File) -> list[Record]:
    name = default_name(file)
    if data.startswith(SNAPGENE_START):
        return parse_snapgene(data, label, default_name(file, keeps_dots=True))
    if data.startswith(TRACE_START):
        return parse_trace(data, label, name)
    format_name, text = find_format(as_text(data, label), label)
    if format_name in ALIGNMENT_FORMATS:
        return [row for rows in parse_alignments(text, format_name, label) for row in rows]
    if format_name == "fasta":
        text = without_structure_rows(text, label)
    return SEQUENCE_PARSERS[format_name](text, label, name)


def default_name(file: File, *, keeps_dots: bool = False) -> str:
    """Return what to call a sequence that has no header. A map `keeps_dots`, as in pcDNA3.1.dna."""
    if file == STANDARD_INPUT:
        return "stdin"
    stem = unpacked_name(file).stem if keeps_dots else Path(file).name.partition(".")[0]
    is_a_pipe = str(file).startswith(("/dev/", "/proc/"))
    return "_".join(stem.split()) if stem and not is_a_pipe else "sequence"


def _parse_pir(text: str, label: str, default_name: str) -> list[Record]:
    from Bio import SeqIO

    with biopython_parsing(f"{label} starts as PIR, but a record lacks its description line or its final *"):
        entries = SeqIO.parse(io.StringIO(without_trailing_spaces(text)), "pir")
        return [checked(Record(entry.id or default_name, str(entry.seq), label)) for entry in entries]


SEQUENCE_PARSERS: dict[str | None, Callable[[str, str, str], list[Record]]] = {
    "fasta": parse_fasta,
    "fastq": parse_fastq,
    "flat": parse_flat_file,
    "pir": _parse_pir,
    "structure": parse_structure,
    None: parse_headerless,
}
