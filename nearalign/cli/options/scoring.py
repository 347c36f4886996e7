"""This module defines the options that say how alignments are scored, and how near the optimum they must be."""

import dataclasses
from dataclasses import dataclass
from typing import Annotated, TypeAlias

from nearalign.cli.options import Text, choice, option, switch
from nearalign.core.feedback import flag
from nearalign.core.numbers import read_number
from nearalign.inputs.prepare import SIDES
from nearalign.scoring.bands import OPTIMAL_ONLY, Bands
from nearalign.scoring.genes import CODON_PENALTIES, Penalty, read_penalty

GAP_OPEN_HELP = (
    "The cost of opening a gap. A gap of k letters costs open + extend * k, as in BLAST. To use the open penalty of "
    "EMBOSS, Biopython or parasail, first subtract the extend penalty from it."
)
LONG_OPEN_HELP = (
    "A second way to price a gap, which makes long gaps cheaper. A gap of k letters costs long_open + long_extend * k "
    "if that is less than its usual cost."
)
LONG_EXTEND_HELP = "The cost of each letter in such a long gap. Default: as in the preset, or 0."
FRAMESHIFT_HELP = (
    "With --preset codons, the extra cost of a gap whose length is no multiple of 3. Write forbid to allow none."
)
SPLIT_CODON_HELP = (
    "With --preset codons, the extra cost of a gap that starts inside a codon. Write forbid to allow none."
)
_PRESET_HELP = (
    "The scoring scheme, which other flags can change. `nearalign presets` lists the names. The default is "
    "blosum62 for proteins. For nucleotides it is fitch-smith in global mode, and otherwise blastn. For genes, use "
    "codons, spliced or spliced-protein."
)
_IUPAC_HELP = "Let ambiguity codes, such as N and R, match the bases that they stand for."
_TEMPERATURE_HELP = (
    "The higher it is, the more weight goes to alignments with worse scores. It is in units of score. Default: one "
    "that suits the scheme."
)
_IUPAC_IN_HELP = (
    "Let only the codes of this sequence match, such as b for degenerate primers. A code in the other is a mismatch."
)
_MATRIX_HELP = "A substitution matrix: a name such as PAM250, or a file in NCBI's format."
_BY_POSITION = "Scores by position"
_PAIR_SCORES_HELP = (
    "A table of scores for one pair, as .npy or TSV. It has a row for each letter of a, and a column for each letter "
    "of b. Its values are added to the scores of the letters."
)
MODEL_HELP = "Use another protein language model with --preset esm2. Give its name on Hugging Face, or its folder."
_SCORE_STEP_HELP = "Round the scores by position to multiples of X. Default: 0.1."
_SAVE_SCORES_HELP = (
    "Save the table of one pair, as .npy or .tsv. Give it to --pair-scores later to repeat the result without the "
    "model."
)
_NEAR = "How near the optimum"
_WITHIN_HELP = "Give the bands as amounts of score, in place of percentages."
_ONE_PCT_HELP = "Take the alignments whose score is within P percent of the optimum."
_ONE_WITHIN_HELP = "Take the alignments whose score is within X of the optimum."
_PCT_HELP = (
    "Take the alignments whose score is within these percentages of the optimum. Each is called a score band. Write 5, "
    "0..5, 0..5:0.5 or 1,2,10. Default: 0..5."
)

TemperatureOption: TypeAlias = Annotated[Text, option("Scoring", "--temperature", "T", _TEMPERATURE_HELP)]


@dataclass(frozen=True)
class ScoringOptions:
    preset: Annotated[Text, option("Scoring", "--preset", "NAME|FILE", _PRESET_HELP)] = None
    matrix: Annotated[Text, option("Scoring", "--matrix", "NAME|FILE", _MATRIX_HELP)] = None
    match: Annotated[Text, option("Scoring", "--match", "X", "The score of two equal letters.")] = None
    iupac: Annotated[bool, switch("Scoring", "--iupac", _IUPAC_HELP)] = False
    iupac_in: Annotated[Text, choice("Scoring", "--iupac-in", SIDES, _IUPAC_IN_HELP)] = None


@dataclass(frozen=True)
class PenaltyOptionsWithoutCodons:
    mismatch: Annotated[Text, option("Scoring", "--mismatch", "X", "The score of two unequal letters.")] = None
    gap_open: Annotated[Text, option("Scoring", "--gap-open", "X", GAP_OPEN_HELP)] = None
    gap_extend: Annotated[Text, option("Scoring", "--gap-extend", "X", "The cost of each letter in a gap.")] = None
    long_open: Annotated[Text, option("Scoring", "--long-open", "X", LONG_OPEN_HELP)] = None
    long_extend: Annotated[Text, option("Scoring", "--long-extend", "X", LONG_EXTEND_HELP)] = None

    def read(self) -> dict[str, Penalty]:
        penalties: dict[str, Penalty] = {}
        for name, text in dataclasses.asdict(self).items():
            if text is not None:
                read = read_penalty if name in CODON_PENALTIES else read_number
                penalties[name] = read(text, flag(name))
        return penalties


@dataclass(frozen=True)
class PenaltyOptions(PenaltyOptionsWithoutCodons):
    frameshift: Annotated[Text, option("Scoring", "--frameshift", "X", FRAMESHIFT_HELP)] = None
    split_codon: Annotated[Text, option("Scoring", "--split-codon", "X", SPLIT_CODON_HELP)] = None


@dataclass(frozen=True)
class BandOptions:
    pct: Annotated[Text, option(_NEAR, "--pct", "LIST", _PCT_HELP)] = None
    within: Annotated[Text, option(_NEAR, "--within", "LIST", _WITHIN_HELP)] = None

    def read(self) -> Bands:
        return Bands.read(self.pct, self.within)


_DIGITS_HELP = "Round counts to N proven digits, from 1 to 9. For long sequences, that is far quicker."
DigitsOption: TypeAlias = Annotated[Text, option(_NEAR, "--digits", "N", _DIGITS_HELP)]


@dataclass(frozen=True)
class OneBandOptions:
    """These options are for commands that need no band."""

    pct: Annotated[Text, option(_NEAR, "--pct", "P", _ONE_PCT_HELP)] = None
    within: Annotated[Text, option(_NEAR, "--within", "X", _ONE_WITHIN_HELP)] = None

    def read(self) -> Bands:
        if self.pct is None and self.within is None:
            return OPTIMAL_ONLY
        return Bands.read(self.pct, self.within)


@dataclass(frozen=True)
class PositionOptions:
    pair_scores: Annotated[Text, option(_BY_POSITION, "--pair-scores", "FILE", _PAIR_SCORES_HELP)] = None
    model: Annotated[Text, option(_BY_POSITION, "--model", "NAME|FOLDER", MODEL_HELP)] = None
    score_step: Annotated[Text, option(_BY_POSITION, "--score-step", "X", _SCORE_STEP_HELP)] = None
    save_scores: Annotated[Text, option(_BY_POSITION, "--save-scores", "FILE", _SAVE_SCORES_HELP)] = None
