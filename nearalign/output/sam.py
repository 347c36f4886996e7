"""SAM, version 1.6."""

import re
from functools import partial

import nearalign
from nearalign.core.pair import Pair
from nearalign.core.spilled import SpilledDict
from nearalign.errors import InputError
from nearalign.inputs.prepare import Workload
from nearalign.inputs.settings import Settings
from nearalign.output.legal_names import ROOM_FOR_A_SUFFIX, LegalNames, note_new_names
from nearalign.output.mappings import MappingWriter, Standing
from nearalign.output.text.style import as_bytes
from nearalign.results.alignments import Alignment, ListingPage
from nearalign.results.places import ReadPlaces
from nearalign.scoring.mapping_quality import QualityScale

# Bits of FLAG.
_UNMAPPED = 4
_REVERSE_STRAND = 16
_SECONDARY = 256

_NO_PLACE = ("*", 0, 0, "*")  # RNAME, POS, MAPQ and CIGAR
_NO_MATE = ("*", 0, 0)  # RNEXT, PNEXT and TLEN

_LONGEST_NAME = 254
_NOT_IN_A_READ_NAME = re.compile(r"[^!-?A-~]|^\*$")
_NOT_IN_A_REFERENCE_NAME = re.compile(r"[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]|^[*=]")
_END_DELETIONS = re.compile(r"(?:(?P<leading>\d+)D)?(?P<between>.*?)(?:(?P<trailing>\d+)D)?")
_AS_SAM_BASES = str.maketrans("U*", "TN")
_ONLY_PLAIN_BASES = re.compile("[ACGTUacgtu-]*")
# samtools takes any other letter for N, which matches nothing.
_BASES_THAT_MATCH_THEMSELVES = "ACGTMRWSYKVHDB"


class SamWriter(MappingWriter):
    def __init__(self, workload: Workload, places: SpilledDict[ReadPlaces], scale: QualityScale) -> None:
        super().__init__(workload, places, scale)
        if workload.settings.alphabet != "nucleotide":
            raise InputError("SAM holds only nucleotides, and these are proteins; use --format paf or tsv")
        references = workload.pairing.records_a
        self._lengths = {record.name: len(record.letters) for record in references if record.letters}
        self._references = LegalNames(references, partial(_mended_name, _NOT_IN_A_REFERENCE_NAME))
        self._reads = LegalNames(workload.pairing.records_b, partial(_mended_name, _NOT_IN_A_READ_NAME))
        note_new_names("SAM", self._references, self._reads)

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

    def records(self, result: ListingPage, alignment: Alignment, standing: Standing) -> list[list[object]]:
        return [self._fields(result.pair, alignment, standing)]

    def unmapped_records(self, pair: Pair, tags: list[str]) -> list[list[object]]:
        read = self._reads.of(pair.b.name)
        qualities = pair.b.qualities or "*"
        return [[read, _UNMAPPED, *_NO_PLACE, *_NO_MATE, _as_bases(pair.b.letters), qualities, *tags]]

    def _fields(self, pair: Pair, alignment: Alignment, standing: Standing) -> list[object]:
        read = self._reads.of(pair.b.name)
        flag = 0 if standing.is_primary else _SECONDARY
        qualities = pair.b.qualities or "*"
        if pair.is_reverse_strand:
            flag |= _REVERSE_STRAND
            qualities = qualities[::-1]

        # A read's place has no deletion at either end: it just starts later, or ends earlier.
        parts = _END_DELETIONS.fullmatch(alignment.cigar)
        assert parts is not None
        leading = int(parts["leading"] or 0)
        trailing = int(parts["trailing"] or 0)
        edit_distance = _differing_columns(alignment) - leading - trailing
        return [
            read,
            flag,
            self._references.of(pair.a.name),
            alignment.start_a + leading,
            standing.quality,
            _with_soft_clips(parts["between"], pair, alignment),
            *_NO_MATE,
            _as_bases(pair.letters_b),
            qualities,
            f"NM:i:{edit_distance}",
            *self.score_tags(alignment),
        ]


def _as_bases(letters: str) -> str:
    return letters.upper().translate(_AS_SAM_BASES)


def _with_soft_clips(cigar: str, pair: Pair, alignment: Alignment) -> str:
    """They are the letters of the read that are left out, in the direction of the reference."""
    aligned = pair.stretch_of_b(alignment.start_b, alignment.end_b)
    if before := aligned.start - 1:
        cigar = f"{before}S{cigar}"
    if after := len(pair.b.letters) - aligned.end:
        cigar = f"{cigar}{after}S"
    return cigar


def _differing_columns(alignment: Alignment) -> int:
    """NM follows from the letters alone, whatever the scheme takes for a match."""
    if _ONLY_PLAIN_BASES.fullmatch(alignment.aligned_a) and _ONLY_PLAIN_BASES.fullmatch(alignment.aligned_b):
        return alignment.mismatches + alignment.gap_letters
    columns = zip(_as_bases(alignment.aligned_a), _as_bases(alignment.aligned_b), strict=True)
    return sum(base_a != base_b or base_a not in _BASES_THAT_MATCH_THEMSELVES for base_a, base_b in columns)


def _mended_name(forbidden: re.Pattern[str], name: str) -> str:
    if len(name) <= _LONGEST_NAME and not forbidden.search(name):
        return name
    return forbidden.sub("_", name)[: _LONGEST_NAME - ROOM_FOR_A_SUFFIX]
