"""This module prepares the input of `variants`: references, the reads of each sample, and the regions of interest."""

import dataclasses
import difflib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from nearalign.core.feedback import excerpt, flag, note
from nearalign.core.limits import memory_limit
from nearalign.core.numbers import Number, read_share, read_whole_number
from nearalign.core.pair import Stretch
from nearalign.core.records import HIGHEST_PHRED_SCORE, NoLetters, Record
from nearalign.core.values import read_positions
from nearalign.errors import InputError
from nearalign.inputs.annotation import Annotation, annotation_for
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.prepare import prepare
from nearalign.inputs.qualities import masked_letters
from nearalign.inputs.read_sets import Grouping, ReadSet, refuse_proteins
from nearalign.inputs.sides import Side
from nearalign.inputs.workload import Workload
from nearalign.readers.source import File
from nearalign.scoring.filters import MAX_EVALUE_OF_A_READ
from nearalign.scoring.presets import LONG_GAPS_PRESET, find_preset
from nearalign.scoring.scheme import Scheme
from nearalign.settings import Choices, Settings

# A batch of reads takes about a tenth of a second.
_CELLS_OF_A_BATCH = 200_000_000
_MOST_READS_IN_A_BATCH = 4096
_BYTES_OF_A_READ_IN_A_BATCH = 2000  # with its call and its row
_BYTES_OF_A_LETTER_IN_A_BATCH = 20
_BATCHES_IN_THE_LIMIT = 64
_LEAST_BATCHES = 16  # so that a small sample still keeps several cores busy
_MOST_BYTES_TO_REMEMBER = 160 << 20

_LETTERS_OF_AN_ASSEMBLY = 600
_LETTERS_OF_ONE_ASSEMBLY = 300


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Of the memory that the input leaves, half is for aligning, and a quarter is for the tally."""

    read_sets: list[ReadSet]
    grouping: Grouping
    workload: Workload
    settings: Settings
    references: list[Record]
    regions: list[list[Stretch]] | None  # by reference
    min_share: Fraction | None
    min_depth: int
    min_quality: int | None  # None is the default, which is only for traces
    annotation: Annotation
    memory_limit: int

    @property
    def has_assemblies(self) -> bool:
        """Say whether each read is a whole molecule, and a sample of its own."""
        return self.grouping.assemblies

    @property
    def names_its_samples(self) -> bool:
        return self.grouping.assemblies or self.grouping.per_file

    def problems(self, unusable: "UnusableReads") -> list[str]:
        """Return a message for each sample that could not be read, and one for the reads that could not be used."""
        messages = [f"the sample {each.name} is left out: {each.problem}" for each in self.read_sets if each.problem]
        if unusable.count:
            messages.append(str(unusable))
        return messages

    @property
    def reads(self) -> Side:
        return self.workload.pairing.records_b

    @property
    def nouns(self) -> str:
        return "assemblies" if self.has_assemblies else "reads"

    @property
    def bytes_for_the_tally(self) -> int:
        return (self.memory_limit - self.workload.pairing.held_bytes) // 4

    @property
    def bytes_to_remember(self) -> int:
        """Return the room for the calls of reads that may come again."""
        return min(_MOST_BYTES_TO_REMEMBER, self.bytes_for_the_tally // 2)

    @property
    def bytes_for_waiting_calls(self) -> int:
        """Return the room for calls that are not yet tallied. Most of them are among those that are remembered."""
        return self.bytes_to_remember // 4

    def batches(self, read_set: ReadSet, unusable: "UnusableReads") -> Iterator[list[Record]]:
        """A read that cannot be used comes without letters, and is counted in `unusable`."""
        reads = iter(read_set.reads)
        size = self._reads_in_a_batch()
        if self.grouping.mates:
            size += size % 2
        while batch := list(islice(reads, size)):
            if self.workload.has_problems:
                batch = [unusable.checked(read, self.workload.problem_of(read)) for read in batch]
            yield batch

    def letters_of(self, batch: list[Record]) -> list[str]:
        """Return what is to be aligned."""
        if self.min_quality is None and not self.reads.census.traces:
            return [read.letters for read in batch]
        return masked_letters(batch, self.min_quality)

    def _reads_in_a_batch(self) -> int:
        census = self.reads.census
        usual_length = census.letters // max(1, census.records) + 1
        longest_reference = max(len(reference.letters) for reference in self.references)
        by_time = _CELLS_OF_A_BATCH // (usual_length * longest_reference)
        bytes_of_a_read = _BYTES_OF_A_READ_IN_A_BATCH + _BYTES_OF_A_LETTER_IN_A_BATCH * usual_length
        by_memory = self.memory_limit // _BATCHES_IN_THE_LIMIT // bytes_of_a_read
        return max(1, min(by_time, by_memory, len(self.reads) // _LEAST_BATCHES, _MOST_READS_IN_A_BATCH))


class UnusableReads:
    """It counts the reads that cannot be used. They count as unaligned."""

    def __init__(self) -> None:
        self.count = 0
        self._first: InputError | None = None

    def checked(self, read: Record, problem: InputError | None) -> Record:
        # Trimming leaves some reads empty, so that is no fault.
        if problem is None or isinstance(problem, NoLetters):
            return read
        self.count += 1
        self._first = self._first or problem
        return Record(read.name, "")

    def __str__(self) -> str:
        if self.count == 1:
            return f"{self._first}. That read is counted as unaligned"
        return f"{self._first}. That read, and {self.count - 1:,} more that cannot be used, are counted as unaligned"


class Counting(NamedTuple):
    """These are the user's choices of what to count, which are not checked yet."""

    regions: Iterable[str]
    min_share: Number | None
    min_depth: Number | None
    min_quality: Number | None
    annotation: File | list[Record] | None


def prepare_sample(pairing: Pairing, choices: Choices, grouping: Grouping, counting: Counting) -> Sample:
    """`choices` are the user's own. The defaults of `variants` are filled in here."""
    refuse_proteins(pairing.records_a)
    refuse_proteins(pairing.records_b)
    preset = choices.scheme or LONG_GAPS_PRESET
    scheme = preset if isinstance(preset, Scheme) else Scheme.load(preset)  # only once, since it may be a pipe
    if scheme.alphabet == "protein":
        raise InputError(f"{scheme.name} is for proteins, and variants for nucleotides; leave out {flag('preset')}")
    if scheme.is_for_genes:
        raise InputError(
            f"{scheme.name} has codons or introns, which variants does not support; leave out {flag('preset')}, or "
            "use the command sites to see each read's frameshifts and introns"
        )
    workload = prepare(pairing, _with_defaults(choices, scheme))
    other_files: list[File] = [] if isinstance(preset, Scheme) else [find_preset(preset)]
    if counting.annotation is not None and not isinstance(counting.annotation, list):
        other_files.append(counting.annotation)
    workload = dataclasses.replace(workload, input_files=[*workload.input_files, *other_files])
    references = list(pairing.records_a)
    for reference in references:
        if problem := workload.problem_of(reference):
            raise problem
    workload.require_a_usable_pair()
    if not grouping.assemblies and _look_like_assemblies(pairing.records_b, references):
        note(
            f"the reads are about as long as their reference; if they are assemblies, add {flag('assemblies', True)}, "
            "or a change at their ends, an inversion or a second copy can be missed"
        )

    limit = memory_limit(workload.settings.max_memory)
    settings = dataclasses.replace(
        workload.settings,
        strand="best" if workload.settings.strand == "both" else workload.settings.strand,  # a read counts once
        ties_left=False,  # rank 1 gives a read its E-value and a circle its cut, and no result may depend on ties
        held_bytes=(limit + pairing.held_bytes) // 2,
    )
    return Sample(
        read_sets=pairing.read_sets,
        grouping=grouping,
        workload=workload,
        settings=settings,
        references=references,
        regions=_regions_by_reference(list(counting.regions), references, settings.circular),
        min_share=None if counting.min_share is None else read_share(counting.min_share, flag("min_share")),
        min_depth=1 if counting.min_depth is None else read_whole_number(counting.min_depth, flag("min_depth"), 1),
        min_quality=_read_min_quality(counting.min_quality, pairing.records_b),
        annotation=annotation_for(references, counting.annotation, settings),
        memory_limit=limit,
    )


def _read_min_quality(given: Number | None, reads: Side) -> int | None:
    if given is None:
        return None
    quality = read_whole_number(given, flag("min_quality"), least=0)
    if quality > HIGHEST_PHRED_SCORE:
        raise InputError(f"{flag('min_quality')} is {excerpt(given)}; give a Phred score from 0 to 93, such as 20")
    if quality and not reads.census.has_qualities:
        note(f"the reads have no qualities, so {flag('min_quality')} changes nothing; give FASTQ, BAM or .ab1")
    return quality


def _look_like_assemblies(reads: Side, references: list[Record]) -> bool:
    """Amplicons are as long as their reference too, but they are short, or come with qualities."""
    usual_length = reads.census.letters // max(1, reads.census.records)
    shortest_reference = min(len(reference.letters) for reference in references)
    least_length = _LETTERS_OF_ONE_ASSEMBLY if len(reads) == 1 else _LETTERS_OF_AN_ASSEMBLY
    return usual_length >= max(least_length, 2 * shortest_reference // 3) and not reads.first.qualities


def _with_defaults(choices: Choices, scheme: Scheme) -> Choices:
    chose_ends = choices.mode is not None or choices.free_ends is not None or "end_gaps" in choices.changes
    return dataclasses.replace(
        choices,
        scheme=scheme,
        mode=choices.mode if chose_ends else "local",
        strand=choices.strand or "best",
        max_evalue=str(MAX_EVALUE_OF_A_READ) if choices.max_evalue is None else choices.max_evalue,
        alphabet="nucleotide",
        b_is_a_read=True,
    )


def _regions_by_reference(given: list[str], references: list[Record], circular: bool) -> list[list[Stretch]] | None:
    """A region without a name is on every reference."""
    if not given:
        return None
    regions: dict[str, set[Stretch]] = {reference.name: set() for reference in references}
    for text in given:
        name, has_a_name, positions = text.rpartition(":")
        if has_a_name and name not in regions:
            nearest = difflib.get_close_matches(name, regions, n=1) or list(regions)
            raise InputError(f"{flag('region')} is {excerpt(text)}, but no reference has that name; try {nearest[0]}")
        region = read_positions(positions, flag("region"))
        for reference in references:
            if reference.name == name or not has_a_name:
                _check_that_it_fits(region, text, reference, circular, may_be_for_another=len(references) > 1)
                regions[reference.name].add(region)
    return [sorted(regions[reference.name]) for reference in references]


def _check_that_it_fits(
    region: Stretch, text: str, reference: Record, circular: bool, may_be_for_another: bool
) -> None:
    length = len(reference.letters)
    last_possible = region.start + length - 1 if circular else length
    if region.start > length or region.end > last_possible:
        name_it = ", or name its reference, as in NAME:FROM..TO" if may_be_for_another and ":" not in text else ""
        raise InputError(
            f"{flag('region')} is {excerpt(text)}, but {reference.name} has only {length:,} letters; "
            f"give positions within it{name_it}"
        )
