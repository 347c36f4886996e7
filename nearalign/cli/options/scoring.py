"""The options that say how alignments are scored, and how near the optimum they must be."""

import dataclasses
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, TypeAlias

from nearalign.cli.options import Text, choice, option, switch
from nearalign.core.feedback import flag
from nearalign.core.numbers import read_number
from nearalign.inputs.prepare import SIDES
from nearalign.scoring.bands import OPTIMAL_ONLY, Bands

TemperatureOption: TypeAlias = Annotated[
    Text, option("Scoring", "--temperature", "T", "In units of score. Default: the preset's, or derived from it.")
]

GAP_OPEN_HELP = (
    "A gap of k letters costs w(k) = open + extend * k, as in BLAST. EMBOSS, Biopython and parasail count a gap's "
    "first letter in their open, so subtract extend from theirs."
)
LONG_OPEN_HELP = (
    "A second piece for long gaps, as in --preset long-gaps: a gap costs long_open + long_extend * k if that is less."
)
LONG_EXTEND_HELP = "The cost of each letter under that piece. Default: the preset's, or 0."
_PRESET_HELP = (
    "See `nearalign presets`. Default: blosum62 for proteins; for nucleotides fitch-smith, or blastn with free ends or "
    "in local mode. The flags below change it."
)
_IUPAC_IN_HELP = "The same for the codes of one sequence, such as b for primers. A code in the other is a mismatch."
_MATRIX_HELP = "Letter scores: a name such as PAM250, or an NCBI-format file."
_BY_POSITION = "Scores by position"
_PAIR_SCORES_HELP = (
    "For one pair: a table, as .npy or TSV, with a row for each letter of a and a column for each letter of b. Its "
    "values are added to the scores of the letters."
)
_MODEL_HELP = "Another protein language model for --preset esm2, from Hugging Face or from a folder."
_SCORE_STEP_HELP = "Scores by position are rounded to multiples of this. Default: 0.1."
_SAVE_SCORES_HELP = "Keep one pair's table, as .npy or .tsv. As --pair-scores, it repeats the result without the model."
_PCT_HELP = "Bands in percent of the optimum, written 5, 0..5, 0..5:0.5 or 1,2,10. Default: 0..5."


@dataclass(frozen=True)
class ScoringOptions:
    preset: Annotated[Text, option("Scoring", "--preset", "NAME|FILE", _PRESET_HELP)] = None
    matrix: Annotated[Text, option("Scoring", "--matrix", "NAME|FILE", _MATRIX_HELP)] = None
    match: Annotated[Text, option("Scoring", "--match", "X", "The score of two equal letters.")] = None
    iupac: Annotated[bool, switch("Scoring", "--iupac", "Nucleotide codes that share a base are a match.")] = False
    iupac_in: Annotated[Text, choice("Scoring", "--iupac-in", SIDES, _IUPAC_IN_HELP)] = None


@dataclass(frozen=True)
class PenaltyOptions:
    mismatch: Annotated[Text, option("Scoring", "--mismatch", "X", "The score of two unequal letters.")] = None
    gap_open: Annotated[Text, option("Scoring", "--gap-open", "X", GAP_OPEN_HELP)] = None
    gap_extend: Annotated[Text, option("Scoring", "--gap-extend", "X", "The cost of each letter in a gap.")] = None
    long_open: Annotated[Text, option("Scoring", "--long-open", "X", LONG_OPEN_HELP)] = None
    long_extend: Annotated[Text, option("Scoring", "--long-extend", "X", LONG_EXTEND_HELP)] = None

    def read(self) -> dict[str, Fraction]:
        given = dataclasses.asdict(self)
        return {name: read_number(text, flag(name)) for name, text in given.items() if text is not None}


@dataclass(frozen=True)
class BandOptions:
    pct: Annotated[Text, option("Bands", "--pct", "LIST", _PCT_HELP)] = None
    within: Annotated[Text, option("Bands", "--within", "LIST", "Bands as amounts of score, in place of --pct.")] = None

    def read(self) -> Bands:
        return Bands.read(self.pct, self.within)


@dataclass(frozen=True)
class OneBandOptions:
    """For commands that need no band."""

    pct: Annotated[Text, option("Bands", "--pct", "P", "A band in percent of the optimum.")] = None
    within: Annotated[Text, option("Bands", "--within", "X", "A band as an amount of score.")] = None

    def read(self) -> Bands:
        if self.pct is None and self.within is None:
            return OPTIMAL_ONLY
        return Bands.read(self.pct, self.within)


@dataclass(frozen=True)
class PositionOptions:
    pair_scores: Annotated[Text, option(_BY_POSITION, "--pair-scores", "FILE", _PAIR_SCORES_HELP)] = None
    model: Annotated[Text, option(_BY_POSITION, "--model", "NAME|FOLDER", _MODEL_HELP)] = None
    score_step: Annotated[Text, option(_BY_POSITION, "--score-step", "X", _SCORE_STEP_HELP)] = None
    save_scores: Annotated[Text, option(_BY_POSITION, "--save-scores", "FILE", _SAVE_SCORES_HELP)] = None
