"""GenBank, EMBL, IMGT and Swiss-Prot records, and whatever stands between them."""

import contextlib
import io
import re

from nearalign.core.records import Record, checked, name_of_entry, record_of_entry
from nearalign.errors import InputError
from nearalign.readers.fasta import check_title, parse_fasta
from nearalign.readers.parsing import biopython_parsing, without_trailing_spaces

# An entry ends with //, or else where the next one, a FASTA header or the end of the file comes.
_ENTRY = re.compile(r"^(?:LOCUS\s|ID   ).*?(?:^//[^\S\n]*$|(?=^LOCUS\s|^ID   |^>)|\Z)", re.MULTILINE | re.DOTALL)
_STATED_LENGTH = re.compile(r"(\d+) (?:bp|aa)\b", re.IGNORECASE)


def parse_flat_file(text: str, label: str, default_name: str) -> list[Record]:
    if glued := re.search(r"^//(?:LOCUS|ID   |>)", text, re.MULTILINE):
        raise InputError(f"{label}: a record starts on the line {glued[0]!r}; put a line break after the //")
    records = []
    line = 1
    read_up_to = 0
    for entry in _ENTRY.finditer(text):
        before = text[read_up_to : entry.start()]
        records += _parse_between_entries(before, label, default_name, line)
        line += before.count("\n")
        records.append(_parse_entry(entry[0], label, default_name, line))
        line += entry[0].count("\n")
        read_up_to = entry.end()
    return records + _parse_between_entries(text[read_up_to:], label, default_name, line)


def _parse_between_entries(text: str, label: str, default_name: str, line: int) -> list[Record]:
    if ">" in text:
        return parse_fasta(text, label, default_name, line)
    check_title(text, label, line)
    return []


def _parse_entry(entry: str, label: str, default_name: str, line: int) -> Record:
    from Bio import SeqIO

    without_blank_lines = re.sub(r"\n\n+", "\n", without_trailing_spaces(entry))
    entry = without_blank_lines.removesuffix("//\n") + "//\n"
    first_line = entry.partition("\n")[0]
    stated_length = _STATED_LENGTH.search(first_line)
    for format_name in _possible_formats(first_line):
        with contextlib.suppress(InputError), biopython_parsing(label):
            found = SeqIO.read(io.StringIO(entry), format_name)
            name = name_of_entry(found, default_name)
            if not found.seq.defined:
                problem = InputError(f"{label}, record {name} has no letters; fetch the record with its sequence")
                return Record(name, "", label, problem=problem, features=tuple(found.features))
            if stated_length is None or int(stated_length[1]) == len(found.seq):
                return checked(record_of_entry(found, name, label))
    kind = "GenBank" if entry.startswith("LOCUS") else "EMBL"
    raise InputError(
        f"{label}, line {line}: this {kind} record is damaged, or has fewer or more letters than it states; "
        "check that it is complete, or export it as FASTA"
    )


def _possible_formats(first_line: str) -> list[str]:
    """List them by Biopython's names, the likeliest first."""
    if first_line.startswith("LOCUS"):
        return ["genbank"]
    if first_line.endswith(" AA."):
        return ["swiss", "embl", "imgt"]
    return ["embl", "imgt"]
