"""Sequence files, known by their content."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nearalign.errors import InputError
from nearalign.readers.fasta import parse_fasta
from nearalign.readers.text import STANDARD_INPUT, File, file_label, read_text
from nearalign.sequences.records import NOT_IN_A_SEQUENCE, Record, with_distinct_names, without_gaps

# Biopython's name for each format, and the line with which it starts.
SEQUENCE_FORMATS = {
    "genbank": r"LOCUS\s",
    "swiss": r"ID   .* AA\.$",
    "embl": r"ID   ",
    "fastq": r"@.*\n(?:.+\n)+?\+",
    "pir": r">(?:P1|F1|DL|DC|RL|RC|N1|N3|XX);",
}
ALIGNMENT_FORMATS = {
    "clustal": r"(?:CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython)\b.*(?i:alignment|format|[(]|\d\.\d|\bW\b)",
    "stockholm": r"# STOCKHOLM",
    "emboss": r"#{40}\n# Program:",
}
_OTHER_ALIGNMENTS = {"phylip": r"\A\s*\d+[ \t]+\d+\n", "nexus": r"#NEXUS"}
_LINES_ABOVE_A_FORMAT = 4096


def read_sequences(file: File) -> list[Record]:
    """The records of a FASTA, GenBank, EMBL or FASTQ file, each with `name` and `letters`. "-" is standard input."""
    return with_distinct_names(without_gaps(read_records(file)))


def read_records(file: File) -> list[Record]:
    """The records as they stand in the file, gaps and repeated names included."""
    text, label = read_text(file), file_label(file)
    format_name, rest = find_format(text, SEQUENCE_FORMATS | ALIGNMENT_FORMATS | _OTHER_ALIGNMENTS)
    if format_name is None:
        return parse_fasta(text, label, default_name(file))
    if format_name not in SEQUENCE_FORMATS:
        raise InputError(
            f"{label} is an alignment in {format_name} format; give its sequences as FASTA"
            + (", or give it as --known to locate, sweep or support" if format_name in ALIGNMENT_FORMATS else "")
        )
    return _parse_with_biopython(rest, format_name, label)


def default_name(file: File) -> str:
    """What to call a sequence that has no header."""
    if file == STANDARD_INPUT:
        return "stdin"
    stem = Path(file).name.partition(".")[0]
    return "_".join(stem.split()) if stem and not str(file).startswith(("/dev/", "/proc/")) else "sequence"


def find_format(text: str, formats: dict[str, str]) -> tuple[str | None, str]:
    """The format that starts first, and the text from there on without trailing spaces. None means FASTA."""
    head = "\n".join(line.rstrip() for line in text.split("\n", _LINES_ABOVE_A_FORMAT)[:_LINES_ABOVE_A_FORMAT])
    starts = "|".join(f"(?P<{name}>{start})" for name, start in formats.items())
    found = re.search(rf"^[ \t]*(?:{starts}|>)", head, re.MULTILINE)
    if found is None or found.lastgroup is None:
        return None, text
    lines = text.replace("\N{NO-BREAK SPACE}", " ").split("\n")[head.count("\n", 0, found.start()) :]
    return found.lastgroup, "\n".join(line.rstrip() for line in lines).strip() + "\n"


@contextmanager
def biopython_parsing(label: str, format_name: str) -> Iterator[None]:
    """Biopython reports a malformed file by almost any exception, and a short sequence only by a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.filterwarnings("error", "Expected sequence length|Premature end of file|Invalid indentation")
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            reason = " ".join(str(error).split())[:200] or "the layout is wrong"
            raise InputError(
                f"{label} starts as {format_name} format but cannot be read ({reason}); "
                "check that it is complete, or export it as FASTA"
            ) from None


def checked_record(name: str, letters: str, label: str, qualities: str = "") -> Record:
    record = Record(name, letters, label, qualities)
    if stray := NOT_IN_A_SEQUENCE.search(letters):
        raise InputError(
            f"{record.place}: {stray[0]!r} at position {stray.start() + 1} is not a sequence letter; remove it"
        )
    return record


def _parse_with_biopython(text: str, format_name: str, label: str) -> list[Record]:
    from Bio import SeqIO

    if format_name != "fastq":
        text = re.sub(r"\n\n+", "\n", text) if format_name != "pir" else text
    if glued := re.search(r"^//(?:LOCUS|ID   )", text, re.MULTILINE):
        raise InputError(f"{label}: a record starts on the line {glued[0]!r}; put a line break after the //")
    records = []
    with biopython_parsing(label, format_name):
        for entry in SeqIO.parse(io.StringIO(text), format_name):
            if not entry.seq.defined:
                raise InputError(f"{label}, record {entry.id} has no letters; fetch the record with its sequence")
            qualities = "".join(chr(33 + score) for score in entry.letter_annotations.get("phred_quality", ()))
            records.append(checked_record(entry.id or "sequence", str(entry.seq), label, qualities))
    if not records:
        raise InputError(f"{label} starts as {format_name} format but has no complete record; export it again")
    return records
