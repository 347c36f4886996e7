"""This module writes SAM, version 1.6. `_sam` writes the records of mapped reads."""

import re
from functools import partial

import nearalign
from nearalign.core.feedback import listener, note
from nearalign.core.letters import as_bases
from nearalign.core.pair import Pair
from nearalign.core.spilled import SpilledDict
from nearalign.errors import InputError
from nearalign.inputs.sides import Side
from nearalign.inputs.workload import Workload
from nearalign.output._sam import mapped_records
from nearalign.output.legal_names import LONGEST_NAME, LegalNames, mended_name, mended_reference_name, note_new_names
from nearalign.output.mappings import MappingWriter
from nearalign.output.text.style import as_bytes
from nearalign.results.alignments import ListingPage
from nearalign.results.places import FirstRecord, ReadPlaces
from nearalign.scoring.mapping_quality import QualityScale
from nearalign.settings import Settings

_UNMAPPED = "4\t*\t0\t0\t*\t*\t0\t0"  # FLAG, and the fields of a place and of a mate

_PAST_THE_JOIN = "past the join"  # the topic of a note
_NOT_IN_A_READ_NAME = re.compile(r"[^!-?A-~]|^\*$")


class SamWriter(MappingWriter):
    def __init__(self, workload: Workload, places: SpilledDict[ReadPlaces] | None, scale: QualityScale) -> None:
        super().__init__(workload, places, scale)
        if workload.settings.alphabet != "nucleotide":
            raise InputError("SAM holds only nucleotides, and these are proteins; use --format paf or tsv")
        if protein := workload.first_protein_against_dna():
            raise InputError(f"SAM holds only nucleotides, and {protein.place} is a protein; use --format paf or tsv")
        references = workload.pairing.records_a
        self._lengths = {record.name: len(record.letters) for record in references if record.letters}
        self._references = LegalNames(references, mended_reference_name)
        reads = workload.pairing.records_b
        self._reads = LegalNames(() if _has_legal_names(reads) else reads, partial(mended_name, _NOT_IN_A_READ_NAME))
        note_new_names("SAM", self._references, self._reads)
        # Workers get a copy of the writer with every chunk, so it must be small.
        self.gathers = self.gathers or len(references) > 1 or self._reads.changes > 0

    @staticmethod
    def records_need_a_pair(settings: Settings) -> bool:
        return True

    def begin(self) -> bytes:
        lines = ["@HD\tVN:1.6\tSO:unsorted"]
        topology = "\tTP:circular" if self.settings.circular else ""
        for name, length in self._lengths.items():
            lines.append(f"@SQ\tSN:{self._references.of(name)}\tLN:{length}{topology}")
        lines.append(f"@PG\tID:nearalign\tPN:nearalign\tVN:{nearalign.__version__}")
        return as_bytes(lines)

    def records(self, page: ListingPage, primary: FirstRecord | None) -> bytes:
        read = self._reads.of(page.pair.b.name)
        reference = self._references.of(page.pair.a.name)
        if self.settings.circular and listener().wants_note(_PAST_THE_JOIN):
            _note_if_past_the_join(page)
        return mapped_records(page.alignments, read, reference, self.tags_of_score, primary)

    def unmapped_record(self, pair: Pair, tags: str) -> bytes:
        bases = as_bases(pair.b.letters)
        return f"{self._reads.of(pair.b.name)}\t{_UNMAPPED}\t{bases}\t{pair.b.qualities or '*'}{tags}\n".encode()


def _note_if_past_the_join(page: ListingPage) -> None:
    circle = page.pair.a
    if any(alignment.end_a > len(circle.letters) for alignment in page.alignments):
        note(
            f"{page.pair.b.name} runs over the join of {circle.name}, and samtools and bcftools ignore what lies past "
            "it; to find the variants on both sides, use: nearalign variants --circular --format vcf",
            _PAST_THE_JOIN,
        )


def _has_legal_names(reads: Side) -> bool:
    """Say so from what the first pass saw, which saves another."""
    return reads.longest_name <= LONGEST_NAME and not any(map(_NOT_IN_A_READ_NAME.search, reads.characters_of_names))
