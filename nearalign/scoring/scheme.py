"""This module defines a scoring scheme, and the checks that refuse one which cannot be what was meant."""

from __future__ import annotations

import dataclasses
import math
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from nearalign.core.feedback import either_of, excerpt, flag
from nearalign.core.numbers import Number, number_text, read_number, read_whole_number
from nearalign.errors import InputError, SchemeError
from nearalign.scoring.gaps import GapWeights, lone_long_extend
from nearalign.scoring.genes import (
    DEFAULT_SHORTEST_INTRON,
    CodonRules,
    IntronRules,
    Penalty,
    is_for_amino_acids,
    needs_codons,
    read_penalty,
)
from nearalign.scoring.matrix import Matrix, MatrixLike, load_matrix
from nearalign.scoring.presets import read_preset, shipped_presets

KINDS = ("distance", "similarity")
END_GAP_RULES = ("charge", "free", "forbid")
ALPHABETS = ("nucleotide", "protein", "any")

_CHANGED = " (changed)"
_OVER_A_LOGARITHM = re.compile(r"(?P<numerator>.+)/ *ln *\(?(?P<base>2|10)\)?")
# A temperature becomes a float, so it must lie within a float's range.
_HIGHEST_TEMPERATURE = 10**300
_TEMPERATURE_DIGITS = 400


def use_a_similarity() -> str:
    return f"start from a similarity preset: {flag('preset', 'blastn')} or needle-dna, or blosum62 for proteins"


@dataclass(frozen=True, init=False)
class Scheme:
    """A Scheme says how alignments are scored: the scores of letters, the penalties for gaps, and the rule for end
    gaps.

    Use `Scheme.load` for a preset, and `replace` for a changed copy. A scheme cannot be changed in place.

    Numbers are read as written, so 0.1 is exactly one tenth, and text such as "2/3" works too. Every parameter is also
    an attribute, in which numbers are Fractions.

    Parameters
    ----------
    kind : {"distance", "similarity"}
        Whether the lowest or the highest score wins.
    match, mismatch : number, optional
        The scores of two equal and of two unequal letters. Give both, or else `matrix`.
    matrix : str, path or mapping, optional
        A substitution matrix: a name that Biopython knows, such as "BLOSUM62", a file in NCBI's format, or a mapping
        such as {"A": {"A": 0, "C": 1}, "C": {"C": 0}}. Its rows are letters of a, and its columns letters of b.
    gap_open, gap_extend : number, default 0
        A gap of k letters costs w(k) = gap_open + gap_extend * k, as in BLAST. This is a penalty in both kinds of
        scheme, so no w(k) may be negative.
    gap_log : number, default 0
        Adds gap_log * ln k to w(k), which is then rounded to 0.01.
    gap_weights : list of numbers, optional
        w(1), w(2) and so on, in place of `gap_open` and `gap_log`. Each letter past the list adds `gap_extend`.
    end_gaps : {"charge", "free", "forbid"}, default "charge"
        Whether a gap at an end of a global alignment costs the same as any other, costs nothing, or is not allowed.
    alphabet : {"nucleotide", "protein", "any"}, default "any"
        The sequences that the scheme is for.
    name, description : str, optional
        What reports call the scheme, and a line about it. Neither counts when schemes are compared.
    temperature : number, optional
        The T at which `Neighborhood.confidence` reads the scores, in their own units; "2/ln 2" works too. The default
        is derived from the scores of the letters.
    long_open : number, optional
        With it, gap weights have a second piece, which takes over where it is cheaper: w(k) is the lesser of
        gap_open + gap_extend * k and long_open + long_extend * k. It may not be less than `gap_open`.
    long_extend : number, default 0
        The cost of each letter under that piece. It may not be more than `gap_extend`.
    model : str or path, optional
        A protein language model of the kind of ESM-2, as a name on Hugging Face or as a folder. It needs the extra
        `plm`. The scheme must be a similarity for proteins.
    model_weight, model_offset : number, default 0
        Each pair of residues gets model_weight * z + model_offset on top of the score of its letters, where z says how
        alike the two are to the model.
    codon_matrix : str, path or mapping, optional
        With it, one sequence is read as codons, or is a protein. A pair of letters then also scores as two amino acids
        in this matrix: that of the codon which holds the coding letter, and that of the three letters against it.
    stop : number, optional
        The score of a stop codon against anything else. The default is that in `codon_matrix`.
    frameshift, split_codon : number or "forbid", default 0
        With codons, what a gap costs on top of w(k) if k is no multiple of 3, and if it starts inside a codon.
    intron_cost : number, optional
        With it, a is a gene and b its transcript or protein. A deletion may cost this in place of its usual cost.
    intron_gc, intron_other : number, default 0
        What an intron costs on top of that if it starts with GC, and for each end that has none of GT, GC and AG.
    intron_min_length : int, default 20
        The shortest deletion that may be an intron.

    Raises
    ------
    SchemeError
        If a value cannot be read, or the scheme cannot be what was meant: a match that is worse than a mismatch, a
        matrix of the other kind, a negative w(k), a second piece that is not for longer gaps, or a distance with free
        end gaps.

    Examples
    --------
    >>> scheme = Scheme(kind="similarity", match=2, mismatch=-3, gap_open=5, gap_extend=2)
    >>> scheme.gap_weight(3)
    Fraction(11, 1)
    """

    kind: str
    match: Fraction | None
    mismatch: Fraction | None
    matrix: Matrix | None
    gap_open: Fraction
    gap_extend: Fraction
    gap_log: Fraction
    gap_weights: tuple[Fraction, ...]
    end_gaps: str
    alphabet: str
    name: str = field(compare=False)
    description: str = field(compare=False)
    temperature: Fraction | None
    long_open: Fraction | None
    long_extend: Fraction
    model: str | None
    model_weight: Fraction
    model_offset: Fraction
    codon_matrix: Matrix | None
    stop: Fraction | None
    frameshift: Penalty
    split_codon: Penalty
    intron_cost: Fraction | None
    intron_gc: Fraction
    intron_other: Fraction
    intron_min_length: int

    def __init__(
        self,
        *,
        kind: str,
        match: Number | None = None,
        mismatch: Number | None = None,
        matrix: MatrixLike | None = None,
        gap_open: Number = 0,
        gap_extend: Number = 0,
        gap_log: Number = 0,
        gap_weights: Iterable[Number] = (),
        end_gaps: str = "charge",
        alphabet: str = "any",
        name: str = "custom",
        description: str = "",
        temperature: Number | None = None,
        long_open: Number | None = None,
        long_extend: Number = 0,
        model: str | os.PathLike[str] | None = None,
        model_weight: Number = 0,
        model_offset: Number = 0,
        codon_matrix: MatrixLike | None = None,
        stop: Number | None = None,
        frameshift: Number = 0,
        split_codon: Number = 0,
        intron_cost: Number | None = None,
        intron_gc: Number = 0,
        intron_other: Number = 0,
        intron_min_length: Number = DEFAULT_SHORTEST_INTRON,
    ) -> None:
        if isinstance(gap_weights, str):
            raise SchemeError("the gap weights must be a list, such as [3, 4, 4.5]")
        try:
            # The class is frozen, so its fields cannot be assigned one by one.
            vars(self).update(
                kind=_one_of(KINDS, kind, "kind"),
                match=None if match is None else read_number(match, "match"),
                mismatch=None if mismatch is None else read_number(mismatch, "mismatch"),
                matrix=None if matrix is None else load_matrix(matrix),
                gap_open=read_number(gap_open, "the gap open"),
                gap_extend=read_number(gap_extend, "the gap extend"),
                gap_log=read_number(gap_log, "the gap log"),
                gap_weights=tuple(read_number(weight, "a gap weight") for weight in gap_weights),
                end_gaps=_one_of(END_GAP_RULES, end_gaps, "end_gaps"),
                alphabet=_one_of(ALPHABETS, alphabet, "alphabet"),
                name=name,
                description=description,
                temperature=None if temperature is None else read_temperature(temperature, "the temperature"),
                long_open=None if long_open is None else read_number(long_open, "the long open"),
                long_extend=read_number(long_extend, "the long extend"),
                model=None if model is None else os.fspath(model),
                model_weight=read_number(model_weight, "the model's weight"),
                model_offset=read_number(model_offset, "the model's offset"),
                codon_matrix=None if codon_matrix is None else load_matrix(codon_matrix),
                stop=None if stop is None else read_number(stop, "the score of a stop"),
                frameshift=read_penalty(frameshift, "the frameshift penalty"),
                split_codon=read_penalty(split_codon, "the split codon penalty"),
                intron_cost=None if intron_cost is None else read_number(intron_cost, "the intron's cost"),
                intron_gc=read_number(intron_gc, "the intron's gc"),
                intron_other=read_number(intron_other, "the intron's other"),
                intron_min_length=read_whole_number(intron_min_length, "the intron's min_length", least=0),
            )
        except InputError as error:
            raise SchemeError(str(error)) from None
        self.gaps.check()
        _check_letter_scores(self)
        _check_model(self)
        _check_genes(self)
        if self.end_gaps == "free" and self.kind == "distance":
            raise SchemeError(
                "with free end gaps, the least distance comes from not overlapping the sequences at all; "
                f"use {flag('end_gaps', 'charge')}, or {use_a_similarity()}"
            )

    @classmethod
    def load(cls, preset: str | os.PathLike[str]) -> Scheme:
        """Read a preset.

        Parameters
        ----------
        preset : str or path
            The name of a preset that comes with nearalign, such as "blastn" or "blosum62", or a YAML file.
            The command `nearalign presets` lists the names.

        Returns
        -------
        Scheme

        Raises
        ------
        SchemeError
            If there is no such preset or file, or the file is not a sound preset.
        InputError
            If the file cannot be read.
        """
        return cls.of_preset(read_preset(preset))

    @classmethod
    def of_preset(cls, arguments: dict[str, Any]) -> Scheme:
        """This is for use inside the package. An error names the preset."""
        try:
            return cls(**arguments)
        except SchemeError as error:
            raise SchemeError(f"{arguments['name']}: {error}") from None

    def replace(self, **changes: Any) -> Scheme:
        """Make a changed copy.

        Parameters
        ----------
        **changes
            Any parameters of `Scheme`. A new way to score takes the old one's place: a `matrix` removes `match` and
            `mismatch`, and those two together remove the matrix. Likewise `gap_weights` and the pair of `gap_open`
            and `gap_extend` remove each other. `gap_weights`, or a `long_open` of None, removes the second piece. New
            scores for the letters remove the `temperature`. With codons, a `matrix` of amino acids is taken for the
            `codon_matrix`.

        Returns
        -------
        Scheme
            Its name ends in " (changed)", unless nothing changed or you give a name.

        Raises
        ------
        SchemeError
            As `Scheme` does, and if `gap_open` is given without `gap_extend` for a scheme with listed gap weights.
        """
        if self.codon_matrix is not None and changes.get("matrix") is not None:
            matrix = load_matrix(changes.pop("matrix"))
            changes["codon_matrix" if is_for_amino_acids(matrix) else "matrix"] = matrix
        arguments = self._arguments_that_outlast(changes) | changes
        changed = Scheme(**arguments)
        if changed == self or "name" in changes:
            return changed
        name = self.name.removesuffix(_CHANGED) + _CHANGED
        return Scheme(**vars(changed) | {"name": name})

    def gap_weight(self, length: int) -> Fraction:
        """Give w(k), the penalty for one gap.

        Parameters
        ----------
        length : int
            The number of letters in the gap.

        Returns
        -------
        Fraction

        Raises
        ------
        InputError
            If `length` is less than 1.
        """
        if length < 1:
            raise InputError(f"a gap has at least one letter, not {length}")
        return self.gaps.weight(length)

    @property
    def gaps(self) -> GapWeights:
        """This is for use inside the package. It gives the gap parameters as one object."""
        return GapWeights(
            self.gap_open, self.gap_extend, self.gap_log, self.gap_weights, self.long_open, self.long_extend
        )

    @property
    def codons(self) -> CodonRules | None:
        """This is for use inside the package. It gives the parameters of codons as one object."""
        if self.codon_matrix is None:
            return None
        return CodonRules(self.codon_matrix, self.stop, self.frameshift, self.split_codon)

    @property
    def introns(self) -> IntronRules | None:
        """This is for use inside the package. It gives the parameters of introns as one object."""
        if self.intron_cost is None:
            return None
        return IntronRules(self.intron_cost, self.intron_gc, self.intron_other, self.intron_min_length)

    @property
    def is_for_genes(self) -> bool:
        """This is for use inside the package. It says whether the scheme has codons or introns."""
        return self.codon_matrix is not None or self.intron_cost is not None

    def _arguments_that_outlast(self, changes: dict[str, Any]) -> dict[str, Any]:
        """This scheme's arguments, without those that the changes take the place of."""
        kept = dict(vars(self))
        for name in ("match", "mismatch", "matrix", "codon_matrix", "kind"):
            if name in changes and changes[name] != kept[name]:
                kept.update(temperature=None)

        if changes.get("matrix") is not None:
            kept.update(match=None, mismatch=None)
        elif "match" in changes and "mismatch" in changes:
            kept.update(matrix=None)

        if "long_open" in changes and changes["long_open"] is None:
            kept.update(long_extend=0)
        elif "long_extend" in changes and "long_open" not in changes and self.long_open is None:
            raise lone_long_extend()

        if "model" in changes and changes["model"] is None:
            kept.update(model_weight=0, model_offset=0)

        if "codon_matrix" in changes and changes["codon_matrix"] is None:
            kept.update(stop=None, frameshift=0, split_codon=0)
        if "intron_cost" in changes and changes["intron_cost"] is None:
            kept.update(intron_gc=0, intron_other=0, intron_min_length=DEFAULT_SHORTEST_INTRON)

        if changes.get("gap_weights"):
            kept.update(gap_open=0, gap_log=0, long_open=None, long_extend=0)
        elif "gap_open" in changes and self.gap_weights:
            if "gap_extend" not in changes:
                raise SchemeError(
                    f"{self.name} lists its gap weights, so it has no gap open to change; "
                    f"give {flag('gap_extend')} too for affine gaps, or edit the list"
                )
            kept.update(gap_weights=())
        return kept


SchemeLike: TypeAlias = Scheme | str | os.PathLike[str]


def read_temperature(value: Number, what: str) -> Fraction:
    """Read a number, or one over a logarithm, as in 2/ln 2."""
    written = _OVER_A_LOGARITHM.fullmatch(str(value).strip())
    if written:
        logarithm = Fraction(math.log(int(written["base"])))
        temperature = read_number(written["numerator"], what) / logarithm
    else:
        temperature = read_number(value, what, _TEMPERATURE_DIGITS)
    if not Fraction(1, _HIGHEST_TEMPERATURE) < temperature < _HIGHEST_TEMPERATURE:
        raise InputError(f"{what} is {excerpt(value)}; give a number above 0, in the units of the score")
    return temperature


def matrix_files_of(scheme: Scheme) -> list[Path]:
    return [matrix.file for matrix in (scheme.matrix, scheme.codon_matrix) if matrix and matrix.file]


def presets_along(scheme: Scheme, varied: list[str]) -> dict[str, list[Fraction]]:
    """Return the shipped presets that differ from a scheme only in these penalties, with their values of them."""
    compared = [each.name for each in dataclasses.fields(Scheme) if each.compare]
    must_agree = [name for name in compared if name not in varied and name != "end_gaps"]
    found = {}
    for preset in map(Scheme.load, shipped_presets()):
        if all(getattr(preset, name) == getattr(scheme, name) for name in must_agree):
            found[preset.name] = [getattr(preset, name) for name in varied]
    return found


def _check_letter_scores(scheme: Scheme) -> None:
    """Equal letters must be at least as good as unequal ones."""
    if scheme.matrix is not None:
        if scheme.match is not None or scheme.mismatch is not None:
            raise SchemeError(
                f"letters are scored by {scheme.matrix.name}, which has no single match or mismatch; "
                f"use the matrix alone, or both {flag('match')} and {flag('mismatch')} in its place"
            )
        advantage = scheme.matrix.diagonal_advantage
        problem = f"{scheme.matrix.name} is a {'similarity' if advantage > 0 else 'distance'} matrix"
    elif scheme.match is None or scheme.mismatch is None:
        raise SchemeError("letters have no scores; give both match and mismatch, or a matrix")
    else:
        advantage = scheme.match - scheme.mismatch
        problem = f"a match ({number_text(scheme.match)}) is worse than a mismatch ({number_text(scheme.mismatch)})"

    if scheme.kind == "distance" and advantage > 0:
        raise SchemeError(
            f"{problem}, as this scheme is a distance and the lowest score wins; {use_a_similarity()} "
            "(in a preset file, kind: similarity)"
        )
    if scheme.kind == "similarity" and advantage < 0:
        raise SchemeError(
            f"{problem}, as this scheme is a similarity and the highest score wins; make mismatches lower than "
            f"matches, or start from a distance: {flag('preset', 'edit')} or fitch-smith "
            "(in a preset file, kind: distance)"
        )


def _check_model(scheme: Scheme) -> None:
    if scheme.model is None:
        if scheme.model_weight or scheme.model_offset:
            raise SchemeError("the model's weight and offset need a model; name one, or leave them out")
    elif scheme.kind != "similarity" or scheme.alphabet != "protein":
        raise SchemeError("a language model says how alike residues are; use it in a similarity for proteins")
    elif scheme.model_weight <= 0:
        raise SchemeError("the model's weight must be above 0; start from the preset esm2")


def _check_genes(scheme: Scheme) -> None:
    if scheme.codons:
        scheme.codons.check(scheme.kind)
    elif scheme.frameshift or scheme.split_codon:
        raise needs_codons("frameshift" if scheme.frameshift else "split_codon")
    elif scheme.stop is not None:
        raise SchemeError("the score of a stop needs a matrix for the codons; name one, or leave it out")
    if scheme.introns:
        scheme.introns.check()
    elif scheme.intron_gc or scheme.intron_other or scheme.intron_min_length != DEFAULT_SHORTEST_INTRON:
        raise SchemeError("the intron's signals and min_length need its cost; give one, or leave them out")
    if not scheme.is_for_genes:
        return

    subject = "codons" if scheme.codons else "introns"
    if scheme.gap_weights or scheme.gap_log or scheme.long_open is not None:
        raise SchemeError(
            f"{subject} need affine gap weights, and these have a list, a logarithm or a long open; "
            "give only open and extend"
        )
    if scheme.alphabet == "protein":
        raise SchemeError(f"{subject} are read from nucleotides; use alphabet: nucleotide, which allows one protein")
    if scheme.matrix is not None and is_for_amino_acids(scheme.matrix):
        raise SchemeError(
            f"{scheme.matrix.name} is for amino acids, but would score the bases; use it for the codons, as in "
            "codons: {matrix: BLOSUM62}"
        )


def _one_of(choices: tuple[str, ...], value: object, what: str) -> str:
    word = str(value).strip().lower()
    if word not in choices:
        raise SchemeError(f"{what} is {excerpt(value)}; use {either_of(choices)}")
    return word
