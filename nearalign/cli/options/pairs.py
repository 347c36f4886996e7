"""This module defines the options that say which pairs to align, how they may lie on each other, and where to do the
work.
"""

import dataclasses
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Annotated, TypeAlias

from nearalign.batch.start import read_jobs, start_workers
from nearalign.batch.workers import Workers
from nearalign.cli.options import Text, argument, choice, option, switch
from nearalign.cli.options.saved_scores import with_saved_scores
from nearalign.cli.options.scoring import PositionOptions, ScoringOptions
from nearalign.core.feedback import listener
from nearalign.core.numbers import read_number
from nearalign.core.workspace import Workspace
from nearalign.inputs.alphabet import ALPHABETS
from nearalign.inputs.modes import MODES
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.prepare import STRANDS, TIES, prepare
from nearalign.inputs.workload import Workload
from nearalign.scoring.bands import Bands
from nearalign.scoring.genes import Penalty
from nearalign.scoring.identity import DIVISORS
from nearalign.scoring.scheme import END_GAP_RULES
from nearalign.settings import Choices, Settings

PLACING = "Ends and strands"

_FILES_HELP = (
    "A sequence from A.fa, such as a reference, is called a, and one from B.fa is called b. Every a is aligned with "
    "every b. With only one file, all its sequences are aligned with each other. A file can be FASTA, FASTQ, BAM, "
    "GenBank, EMBL, SnapGene, .ab1, PDB, mmCIF, CSV or an alignment, and can be compressed. Write - for standard input."
)
_KNOWN_HELP = (
    "An alignment that you trust, in any usual format, or a folder of them. It can be repeated. If you name no other "
    "file, the sequences are taken from it. For coding sequences, it may be an alignment of their proteins."
)
_GENETIC_CODE_HELP = "The genetic code of coding sequences, by NCBI's number or name. Default: 1."
_PAIRED_HELP = "Align the first a with the first b, the second with the second, and so on."
_ALPHABET_HELP = "Default: detected from the letters."
_MODE_HELP = (
    "global (the default) aligns both from end to end. local aligns the best stretch of each. fit places all of b "
    "somewhere in a. overlap lets either hang over at each end."
)
_FREE_ENDS_HELP = (
    "The ends at which letters may hang over at no cost: a-start, a-end, b-start or b-end. Write a or b for both ends "
    "of that sequence."
)
_END_GAPS_HELP = "How gaps at the ends of a global alignment are treated. Default: as in the preset."
_CIRCULAR_HELP = (
    "Treat a as a circle, such as a plasmid, and open it where that suits b. The mode is then fit, unless you choose "
    "local."
)
_STRAND_HELP = "The strand of b to align. Default: plus."
_TIES_HELP = "Where to put a gap that could lie anywhere in a repeat. Default: right. VCF puts it on the left."
_MAX_EVALUE_HELP = (
    "Leave out each pair whose best alignment has an E-value over X. One over 0.01 is no better than chance."
)
_MIN_IDENTITY_HELP = "Leave out each pair whose optimal alignments all have an identity under P percent."
_IDENTITY_HELP = (
    "What the matches are divided by: all columns (the default), the inner ones from the first pair to the last, the "
    "pairs, or the length of the shorter sequence."
)
_FORCE_HELP = (
    "Keep only the alignments that pair letter I of a with letter J of b. Two stretches of one length, as in "
    "10..20:12..22, are paired without a gap. It can be repeated. A structure takes its own residue numbers."
)
_FORBID_HELP = "Keep only the alignments that have none of these pairs. It is written as --force is."
_JOBS_HELP = "The number of cores to use, or 0 for all. A single pair can use two at most. Default: 1."
_MEMORY_HELP = "The most memory to use, such as 500M or 4G. Default: half of what the system allows."

AlphabetOption: TypeAlias = Annotated[Text, choice("Sequences", "--alphabet", ALPHABETS, _ALPHABET_HELP)]
GeneticCodeOption: TypeAlias = Annotated[Text, option("Sequences", "--genetic-code", "N", _GENETIC_CODE_HELP)]
MemoryOption: TypeAlias = Annotated[Text, option("Work", "--max-memory", "SIZE", _MEMORY_HELP)]


@dataclass(frozen=True)
class SequenceOptions:
    files: Annotated[list[str] | None, argument("A.fa [B.fa]", _FILES_HELP)] = None
    paired: Annotated[bool, switch("Sequences", "--paired", _PAIRED_HELP)] = False
    a_id: Annotated[Text, option("Sequences", "--a-id", "NAME", "Use only the sequence with this name as a.")] = None
    b_id: Annotated[Text, option("Sequences", "--b-id", "NAME", "Use only the sequence with this name as b.")] = None
    alphabet: AlphabetOption = None
    genetic_code: GeneticCodeOption = None


@dataclass(frozen=True)
class KnownOptions:
    known: Annotated[list[str] | None, option("Known alignments", "--known", "FILE", _KNOWN_HELP)] = None


@dataclass(frozen=True)
class PlacingOptions:
    mode: Annotated[Text, choice(PLACING, "--mode", list(MODES), _MODE_HELP)] = None
    free_ends: Annotated[Text, option(PLACING, "--free-ends", "LIST", _FREE_ENDS_HELP)] = None
    end_gaps: Annotated[Text, choice(PLACING, "--end-gaps", END_GAP_RULES, _END_GAPS_HELP)] = None
    circular: Annotated[bool, switch(PLACING, "--circular", _CIRCULAR_HELP)] = False
    strand: Annotated[Text, choice(PLACING, "--strand", STRANDS, _STRAND_HELP)] = None
    ties: Annotated[Text, choice(PLACING, "--ties", TIES, _TIES_HELP)] = None


@dataclass(frozen=True)
class ConstraintOptions:
    force: Annotated[list[str] | None, option("Known pairs of letters", "--force", "I:J", _FORCE_HELP)] = None
    forbid: Annotated[list[str] | None, option("Known pairs of letters", "--forbid", "I:J", _FORBID_HELP)] = None


@dataclass(frozen=True)
class FilterOptions:
    max_evalue: Annotated[Text, option("Filters", "--max-evalue", "X", _MAX_EVALUE_HELP)] = None
    min_identity: Annotated[Text, option("Filters", "--min-identity", "P", _MIN_IDENTITY_HELP)] = None


@dataclass(frozen=True)
class PairFilterOptions(FilterOptions):
    identity: Annotated[Text, choice("Filters", "--identity", DIVISORS, _IDENTITY_HELP)] = None


@dataclass(frozen=True)
class WorkOptions:
    jobs: Annotated[Text, option("Work", "--jobs -j", "N", _JOBS_HELP)] = None
    scheduler: Annotated[Text, option("Work", "--scheduler", "ADDRESS", "Do the work on this Dask cluster.")] = None
    max_memory: MemoryOption = None

    @property
    def cores(self) -> int:
        return read_jobs(self.jobs, self.scheduler)

    def start(self, task_count: int) -> AbstractContextManager[Workers | None]:
        return start_workers(min(self.cores, task_count), self.scheduler)


@dataclass(frozen=True)
class PairOptions:
    sequences: SequenceOptions
    placing: PlacingOptions
    scoring: ScoringOptions
    positions: PositionOptions
    constraints: ConstraintOptions
    filters: PairFilterOptions
    work: WorkOptions

    def prepare(
        self, bands: Bands, penalties: Mapping[str, Penalty], known: KnownOptions | None = None, digits: Text = None
    ) -> Workload:
        """Read the files, and check them and the options."""
        known = known or KnownOptions()
        choices = choices_of(self.placing, self.scoring, self.filters, self.work, bands, penalties)
        choices = dataclasses.replace(
            choices,
            alphabet=self.sequences.alphabet,
            genetic_code=self.sequences.genetic_code,
            identity=self.filters.identity,
            digits=digits,
            force=self.constraints.force,
            forbid=self.constraints.forbid,
            pair_scores=self.positions.pair_scores,
            score_step=self.positions.score_step,
            model=self.positions.model,
            cores=self.work.cores,
        )
        pairing = Pairing.of_files(
            self.sequences.files or [],
            known.known or [],
            paired=self.sequences.paired,
            a_id=self.sequences.a_id,
            b_id=self.sequences.b_id,
            max_memory=self.work.max_memory,
        )
        workload = prepare(pairing, choices)
        workload.require_a_usable_pair()
        if self.positions.save_scores is not None:
            workload = with_saved_scores(workload, self.positions.save_scores, self.work.cores)
        return workload

    def checking_end_rule(self, settings: Settings) -> Settings:
        """Turn the check on for a report on one pair, where a second alignment is worth its time."""
        is_in_doubt = settings.ends.forbids_gaps and self.placing.end_gaps is None and listener().wants_notes
        return dataclasses.replace(settings, doubts_end_rule=is_in_doubt)


def choices_of(
    placing: PlacingOptions,
    scoring: ScoringOptions,
    filters: FilterOptions,
    work: WorkOptions,
    bands: Bands,
    penalties: Mapping[str, Penalty],
) -> Choices:
    match = None if scoring.match is None else read_number(scoring.match, "--match")
    changes = {"end_gaps": placing.end_gaps, "matrix": scoring.matrix, "match": match, **penalties}
    return Choices(
        bands=bands,
        scheme=scoring.preset,
        mode=placing.mode,
        max_memory=work.max_memory,
        free_ends=placing.free_ends,
        strand=placing.strand,
        iupac=scoring.iupac,
        iupac_in=scoring.iupac_in,
        ties=placing.ties,
        circular=placing.circular,
        max_evalue=filters.max_evalue,
        min_identity=filters.min_identity,
        changes={name: value for name, value in changes.items() if value is not None},
        workspace=Workspace(),
    )
