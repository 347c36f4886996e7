"""The options that commands share, each declared once. Values arrive as text, so that they are read exactly."""

import dataclasses
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, TypeAlias

import typer

from nearalign.analysis.sweep import flag_of
from nearalign.basics.exact import exact
from nearalign.batch.workers import Workers, read_jobs, start_workers
from nearalign.inputs.pairing import Pairs
from nearalign.inputs.settings import Settings
from nearalign.scoring.bands import Bands

Text: TypeAlias = str | None


def option(section: str, flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(*flag.split(), metavar=metavar, help=text, rich_help_panel=section, show_default=False)


Known: TypeAlias = Annotated[
    Text,
    option(
        "Sequences",
        "--known",
        "FILE",
        "A known alignment: aligned FASTA, Clustal, Stockholm or EMBOSS output. Alone, it gives the sequences too.",
    ),
]
MaxMemory: TypeAlias = Annotated[
    Text, option("Work", "--max-memory", "SIZE", "Such as 500M or 4G. Default: half of what the process may use.")
]


@dataclass(frozen=True)
class SequenceOptions:
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="A.fa [B.fa]",
            help="Every record of A against every record of B, or all pairs in A. FASTA, GenBank, EMBL or FASTQ, "
            "also compressed. - is standard input.",
            rich_help_panel="Sequences",
            show_default=False,
        ),
    ] = None
    paired: Annotated[bool, option("Sequences", "--paired", None, "Take the two files' records in step.")] = False
    a_id: Annotated[Text, option("Sequences", "--a-id", "NAME", "Use only this record as a.")] = None
    b_id: Annotated[Text, option("Sequences", "--b-id", "NAME", "Use only this record as b.")] = None
    alphabet: Annotated[
        Text, option("Sequences", "--alphabet", "WORD", "nucleotide or protein. Default: detected.")
    ] = None

    def pairs(self, known: Text = None) -> Pairs:
        return Pairs(self.files or [], known, self.paired, self.a_id, self.b_id)


@dataclass(frozen=True)
class ScoringOptions:
    preset: Annotated[
        Text,
        option(
            "Scoring",
            "--preset",
            "NAME|FILE",
            "See `nearalign presets`. Default: fitch-smith for nucleotides, blosum62 for proteins. "
            "The flags below change it.",
        ),
    ] = None
    mode: Annotated[str, option("Scoring", "--mode", "WORD", "global (default) or local.")] = "global"
    end_gaps: Annotated[Text, option("Scoring", "--end-gaps", "WORD", "charge, free or forbid.")] = None
    matrix: Annotated[
        Text,
        option("Scoring", "--matrix", "NAME|FILE", "Letter scores: a name such as PAM250, or an NCBI-format file."),
    ] = None
    match: Annotated[Text, option("Scoring", "--match", "X", "The score of two equal letters.")] = None

    def settings(
        self,
        sequences: SequenceOptions,
        pairs: Pairs,
        penalties: Mapping[str, Fraction],
        bands: Bands,
        work: "WorkOptions",
    ) -> Settings:
        match = None if self.match is None else exact(self.match, "--match")
        given = {"end_gaps": self.end_gaps, "matrix": self.matrix, "match": match, **penalties}
        changes = {name: value for name, value in given.items() if value is not None}
        return Settings.choose(
            pairs.records, self.preset, bands, self.mode, sequences.alphabet, work.max_memory, **changes
        )


GAP_OPEN_HELP = (
    "A gap of k letters costs w(k) = open + extend * k, as in BLAST. "
    "EMBOSS, Biopython and parasail count the first letter in their open: give theirs less extend."
)


@dataclass(frozen=True)
class PenaltyOptions:
    mismatch: Annotated[Text, option("Scoring", "--mismatch", "X", "The score of two unequal letters.")] = None
    gap_open: Annotated[Text, option("Scoring", "--gap-open", "X", GAP_OPEN_HELP)] = None
    gap_extend: Annotated[Text, option("Scoring", "--gap-extend", "X", "The cost of each letter in a gap.")] = None

    def read(self) -> dict[str, Fraction]:
        given = dataclasses.asdict(self)
        return {name: exact(text, flag_of(name)) for name, text in given.items() if text is not None}


@dataclass(frozen=True)
class BandOptions:
    pct: Annotated[
        Text,
        option(
            "Bands",
            "--pct",
            "LIST",
            "Bands in percent of the optimum, written 5, 0..5, 0..5:0.5 or 1,2,10. Default: 0..5.",
        ),
    ] = None
    within: Annotated[Text, option("Bands", "--within", "LIST", "Bands as amounts of score, in place of --pct.")] = None

    def read(self) -> Bands:
        return Bands.read(self.pct, self.within)


@dataclass(frozen=True)
class WorkOptions:
    jobs: Annotated[
        Text, option("Work", "--jobs -j", "N", "Processes for many pairs or points; 0 is every core. Default: 1.")
    ] = None
    scheduler: Annotated[Text, option("Work", "--scheduler", "ADDRESS", "Do the work on this Dask cluster.")] = None
    max_memory: MaxMemory = None

    def start(self, task_count: int) -> AbstractContextManager[Workers | None]:
        return start_workers(min(read_jobs(self.jobs, self.scheduler), task_count), self.scheduler)
