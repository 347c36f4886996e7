"""This module finds a pair's rows among the files of known alignments."""

import contextlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from nearalign.core.letters import reverse_complement
from nearalign.core.pair import KnownRows, Pair
from nearalign.core.records import Record
from nearalign.errors import InputError
from nearalign.inputs.known.codons import are_proteins_of, codon_rows, is_a_stretch_of, translation
from nearalign.readers.alignments import Evidence, KnownAlignments
from nearalign.settings import Settings


def list_known_files(names: Iterable[str]) -> list[str]:
    """A folder stands for the files in it."""
    files = []
    for name in names:
        if not name or not Path(name).is_dir():
            files.append(name)
            continue
        inside = [str(path) for path in Path(name).iterdir() if path.is_file() and not path.name.startswith(".")]
        if not inside:
            raise InputError(f"the folder {name} has no files; put the known alignments in it")
        files += sorted(inside)
    return files


def rows_in_files(files: Sequence[KnownAlignments], a: Record, b: Record, settings: Settings) -> list[KnownRows]:
    """Return the rows from each file that has the pair's letters, or else from those that come closest."""
    matches = []
    for known in files:
        a_in_file = _as_in(known, a, settings, is_a=True)
        b_in_file = _as_in(known, b, settings, is_a=False)
        if len(files) == 1:
            return [known.rows_for(a_in_file, b_in_file)]
        if match := known.match(a_in_file, b_in_file):
            matches.append(match)
    if not matches:
        raise InputError(f"none of the {len(files):,} files of known alignments has rows for both sequences")
    surest = min(match.evidence for match in matches)
    good_enough = max(surest, Evidence.LETTERS)
    return [match.rows for match in matches if match.evidence <= good_enough]


def strands_of(rows: KnownRows, pair: Pair, settings: Settings) -> str:
    """Return the strands of b that its row could be of.

    If it is of neither, plus, so that the check says once what is wrong.
    """
    pairs = [pair.placed(strand, cut=None) for strand in "+-"]
    strands = [each.strand for each in pairs if is_a_stretch_of(rows.row_b, each.letters_b)]
    for each in [] if strands else pairs:
        if are_proteins_of(rows, each):
            with contextlib.suppress(InputError):
                codon_rows(rows, each, settings.genetic_code)
                strands.append(each.strand)
    return "".join(strands) or "+"


def _as_in(known: KnownAlignments, record: Record, settings: Settings, *, is_a: bool) -> Record:
    """Return the record, or its reverse complement or a translation if that is how the file has it."""
    if known.evidence_for(record) is Evidence.NAME_AND_LETTERS:
        return record
    forms = [record]
    if not is_a and settings.strand not in (None, "plus"):
        forms.append(Record(record.name, reverse_complement(record.letters)))
    if settings.alphabet == "nucleotide" and known.has_proteins:
        forms += [Record(record.name, translation(form.letters, settings.genetic_code)) for form in forms]
    if is_a and settings.circular:  # its row may cross the join
        forms.append(Record(record.name, 2 * record.letters))
    return min(forms, key=known.evidence_for)
