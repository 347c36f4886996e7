"""This module notices a file that is given twice, as happens when the shell expands a pattern such as *.fa."""

from collections.abc import Sequence

from nearalign.core.feedback import note
from nearalign.readers.source import File, file_label, file_status


def note_a_repeated_file(files: Sequence[File], consequence: str) -> None:
    earlier_names: dict[object, str] = {}
    for file in files:
        name = file_label(file)
        identity = _identity(file)
        if earlier := earlier_names.get(identity):
            twice = f"{name} is given twice" if name == earlier else f"{earlier} and {name} are the same file"
            note(f"{twice}, so {consequence}; give it only once")
            return
        earlier_names[identity] = name


def note_a_reference_among_the_reads(references: Sequence[File], reads: Sequence[File]) -> None:
    """One file for both is no accident: it compares that file's records with each other."""
    if len(reads) < 2:
        return
    of_references = set(map(_identity, references))
    for file in reads:
        if _identity(file) in of_references:
            note(f"{file_label(file)} holds the reference, and is among the reads too; leave it out of those")
            return


def _identity(file: File) -> object:
    """It is the same for a link, and for another spelling of the path. A missing file is like no other."""
    status = file_status(file)
    return object() if status is None else (status.st_dev, status.st_ino)
