"""This module gives every alignment of two sequences near the optimum."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from nearalign.advice.chance import note_at_chance
from nearalign.analysis.alternatives import FindAlternatives
from nearalign.analysis.counts import location_of
from nearalign.analysis.screening import is_at_chance
from nearalign.analysis.sites import sites_of
from nearalign.analysis.support import support_of
from nearalign.core.alignment import BareAlignment
from nearalign.core.constraints import PairsLike
from nearalign.core.numbers import Number
from nearalign.core.records import Record, SequenceLike
from nearalign.core.values import Values
from nearalign.engine.search.pair import PairSearch
from nearalign.engine.search.ranking import Batch
from nearalign.inputs.known.placing import known_alignment_and_columns
from nearalign.library.arguments import PairScoresLike, known_rows, open_search, prepare_pair
from nearalign.library.confidence import Confidence
from nearalign.library.frames import FrameLayout
from nearalign.library.ranked import Ranked
from nearalign.library.rows import Table
from nearalign.library.support import Support
from nearalign.results.alignments import RUN_COLUMNS, Alignment
from nearalign.results.alternatives import ALTERNATIVE_COLUMNS, Alternative
from nearalign.results.columns import Columns
from nearalign.results.counts import Location
from nearalign.results.sites import SITE_COLUMNS, Site
from nearalign.scoring.bands import Bands, read_widths
from nearalign.scoring.identity import IdentityRange
from nearalign.scoring.scheme import Scheme, SchemeLike
from nearalign.scoring.temperature import choose_temperature
from nearalign.settings import Choices

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Neighborhood(Ranked[Alignment, PairSearch]):
    """A Neighborhood holds every alignment of two sequences whose score is near the optimum, after Waterman and Byers
    (1985).

    An alignment's excess is how much worse it scores than the optimum. A band is all the alignments up to some excess,
    and the neighborhood is the widest of the bands that you give.

    It works like a list of Alignments, best first: iterate over it, index it from 0, or slice it. Only the optimum is
    computed at once, and the rest on demand. There is no len(), because counts outgrow it; use `count`. Scores are
    exact Fractions, and counts are exact ints. Advice is logged as warnings of the "nearalign" logger.

    Parameters
    ----------
    a, b : str, Seq, SeqRecord or Record
        The two sequences. Where one is a reference and the other a read or a primer, the reference is a. Case does
        not matter, and gaps are dropped. `read_sequences` reads them from files.
    scheme : str, path or Scheme, optional
        How to score: a preset's name such as "blastn", a YAML file, or a Scheme. The default for proteins is
        "blosum62". For nucleotides it is "fitch-smith", or "blastn" with free ends or in local mode.
    pct : number, list of numbers or str, optional
        The bands, in percent of the optimum, such as 5, [1, 2, 10], "0..5" or "0..5:0.5". The default is "0..5".
    within : number, list of numbers or str, optional
        The bands as amounts of score, in place of `pct`. With 0, it holds just the optimal alignments.
    mode : {"global", "local", "fit", "overlap"}, default "global"
        "global" aligns both from end to end (Needleman-Wunsch), and "local" the best stretch of each (Smith-Waterman).
        The other two are semi-global: "fit" puts all of b somewhere in a, and in "overlap" either may hang over.
    alphabet : {"nucleotide", "protein"}, optional
        By default it is told from the scheme and the letters.
    max_memory : int or str, optional
        The most memory to use, as bytes or as a size such as "500M" or "4G". The default is half of what the process
        may use.
    free_ends : str or list of str, optional
        In place of `mode`, the ends at which letters may hang over for nothing: "a-start", "a-end", "b-start" and
        "b-end", or "a" or "b" for both ends of that sequence.
    strand : {"plus", "minus", "best"}, default "plus"
        Whether to align b, its reverse complement, or the one that scores better. Positions count along b as given.
    iupac : bool, default False
        Whether two nucleotide codes that share a base, such as N and A, are a match.
    iupac_in : {"a", "b"}, optional
        In place of `iupac`, the one sequence whose codes match their bases. A code in the other is a mismatch.
    ties : {"right", "left"}, default "right"
        Where a gap in a repeat lies in the first of several tied alignments. VCF puts it on the left.
    genetic_code : int or str, default 1
        NCBI's number or name. It is used when a known alignment of two coding sequences is given as their proteins.
    circular : bool, default False
        Whether a is a circle, such as a plasmid. It is cut where that suits b, and the mode is "fit" unless you give
        "local". Positions count along a as given, and a stretch that crosses its join ends past its length.
    max_evalue, min_identity : number, optional
        Filters: the largest E-value of the best alignment, and the least identity in percent that some optimal
        alignment must have. They also judge each alignment that `alternatives` lists.
    identity : {"columns", "inner", "pairs", "shorter"}, default "columns"
        What the matches are divided by: all columns, those from the first pair to the last, the pairs, or the length
        of the shorter sequence.
    pair_scores : array, nested lists or path, optional
        Scores by position: a row for each letter of a, and a column for each letter of b. They are added to the scores
        of the letters. A file is .npy or TSV. Under a scheme with a model, they take the model's place.
    score_step : number, default 0.1
        Scores by position are rounded to multiples of this. Every result is exact for the rounded values.
    model : str or path, optional
        Another protein language model for the scheme "esm2", as a name on Hugging Face or as a folder.
    force, forbid : str, (i, j), or a list of those, optional
        Pairs of letters, by their positions from 1 in a and b as given, such as (10, 12), "10:12" or "10..20:12..22".
        Only the alignments that have every forced pair, and no forbidden one, exist. A chain of a structure takes its
        own residue numbers.
    digits : int, optional
        From 1 to 9. Counts are then rounded, within a proven relative error of 10^-digits, and so is `support`. For a
        wide band of a long pair, that is far quicker. A rounded count is an int that prints as in 4.613880e149.
        Ranks, samples and margins stay exact.

    Raises
    ------
    InputError
        If a sequence or an argument cannot be used. It is a ValueError, and the next three are kinds of it.
    SchemeError
        If the scheme cannot be read, or cannot work in this mode.
    NoAlignmentError
        If the scheme forbids end gaps, and every alignment of the pair has one; if no alignment meets `force` and
        `forbid`; or if the pair fails a filter.
    MemoryLimitError
        If the optimum needs more than `max_memory`. Whatever counts or lists can raise it later, and its message then
        names a band that fits.
    TypeError
        If a sequence is of none of the types above.

    Examples
    --------
    One of three Ts is deleted, so three alignments tie for the best score.

    >>> near = Neighborhood("ACGTTTGA", "ACGTTGA", "blastn", within=5)
    >>> near.optimum
    Fraction(7, 1)
    >>> near.counts(within=[0, 5])
    [3, 5]
    >>> print(near[0])
    ACGTTTGA
    ACGTT-GA
    >>> [alignment.cigar for alignment in near[:3]]
    ['5=1D2=', '4=1D3=', '3=1D4=']
    >>> site = near.sites(within=0)[0]
    >>> site.start_a, site.end_a, site.shift
    (4, 6, -1)
    """

    _is_judged = False

    def __init__(
        self,
        a: SequenceLike,
        b: SequenceLike,
        scheme: SchemeLike | None = None,
        *,
        pct: Values | None = None,
        within: Values | None = None,
        mode: str | None = None,
        alphabet: str | None = None,
        max_memory: int | str | None = None,
        free_ends: str | Iterable[str] | None = None,
        strand: str | None = None,
        iupac: bool = False,
        ties: str | None = None,
        genetic_code: int | str | None = None,
        circular: bool = False,
        max_evalue: Number | None = None,
        min_identity: Number | None = None,
        iupac_in: str | None = None,
        pair_scores: PairScoresLike | None = None,
        score_step: Number | None = None,
        model: str | os.PathLike[str] | None = None,
        force: PairsLike | None = None,
        forbid: PairsLike | None = None,
        identity: str | None = None,
        digits: int | None = None,
    ) -> None:
        choices = Choices(
            bands=Bands.read(pct, within),
            scheme=scheme,
            mode=mode,
            alphabet=alphabet,
            max_memory=max_memory,
            free_ends=free_ends,
            strand=strand,
            iupac=iupac,
            iupac_in=iupac_in,
            ties=ties,
            genetic_code=genetic_code,
            circular=circular,
            max_evalue=max_evalue,
            min_identity=min_identity,
            pair_scores=pair_scores,
            score_step=score_step,
            model=model,
            force=force,
            forbid=forbid,
            identity=identity,
            digits=digits,
        )
        settings, pair = prepare_pair(a, b, choices)
        self._search = open_search(settings, pair)

    @classmethod
    def of_search(cls, search: PairSearch) -> Neighborhood:
        """This is for use inside the package."""
        near = cls.__new__(cls)
        vars(near).update(_search=search)
        return near

    @property
    def a(self) -> Record:
        """Return the first sequence, with its `name` and `letters`."""
        return self._search.pair.a

    @property
    def b(self) -> Record:
        """Return the second sequence as it was given, on either strand."""
        return self._search.pair.b

    @property
    def strand(self) -> str:
        """Return the strand of b that is aligned: "+" or "-"."""
        return self._search.pair.strand

    @property
    def cut(self) -> int | None:
        """Return where a circular a was opened, as the position of the first letter after the cut.

        It is None for others.
        """
        return self._search.pair.cut

    @property
    def scheme(self) -> Scheme:
        """Return the Scheme in use, whether it was given or is the default."""
        return self._search.settings.scheme

    @property
    def alphabet(self) -> str:
        """Say how the letters are read: "nucleotide" or "protein"."""
        return self._search.settings.alphabet

    @property
    def pair_scores(self) -> NDArray[np.float64] | None:
        """Return the scores by position, once rounded, or None.

        Given as `pair_scores`, they repeat a result of a model.
        """
        scores = self._search.pair.scores
        return None if scores is None else scores.values()

    def identities(self, pct: Values | None = None, within: Values | None = None) -> list[IdentityRange]:
        """Find the exact lowest and highest identity in each of several bands, without listing any alignment.

        Parameters
        ----------
        pct, within : number, list of numbers or str, optional
            The bands, as in `counts`. The default is the constructor's bands, in ascending order.

        Returns
        -------
        list of named tuples
            For each band, its `min_identity` and `max_identity`, in percent, as Fractions.

        Raises
        ------
        InputError
            If a band is negative, or both arguments are given.
        MemoryLimitError
            If the widest needs more than `max_memory`. The message names a band that fits.
        """
        search = self._search
        widths = search.bands if pct is None and within is None else read_widths(pct, within)
        return search.identity_ranges([search.scale.max_excess(widths.relative, width) for width in widths.values])

    def locate(self, row_a: SequenceLike, row_b: SequenceLike) -> Location:
        """Say where a known alignment falls among all alignments, without listing any.

        Parameters
        ----------
        row_a, row_b : str, Seq, SeqRecord or Record
            Its two rows, with gaps. `read_alignment` reads them from a file. For coding sequences, they may be the
            rows of their proteins.

        Returns
        -------
        Location
            It has `score`, `excess`, `pct` and `band`. `better` is the number of alignments that score better, and
            `tied` the number that score the same. Outside the widest band, those two and `band` are None.

        Raises
        ------
        InputError
            If the rows are not an alignment of these sequences that the mode and the scheme allow.
        """
        known, _ = self._known(row_a, row_b)
        if known is None:
            raise TypeError("give both rows of the known alignment")
        return location_of(self._search, known, self._search.bands)

    def support(self, row_a: SequenceLike | None = None, row_b: SequenceLike | None = None) -> Support:
        """Measure how far the widest band agrees with each column of an alignment.

        Parameters
        ----------
        row_a, row_b : optional
            The rows of the alignment to judge, as in `locate`. The default is the best alignment, rank 1.

        Returns
        -------
        Support
            A sequence of its columns. A column's `support` is the share of the band's alignments that have it, and its
            `margin` is the least excess of one that does not. `regions()` gives the stable runs of columns.

        Raises
        ------
        InputError
            If the rows are not an alignment of these sequences.
        """
        known, known_columns = self._known(row_a, row_b)
        result = support_of(self._search, known)
        result.known_columns = known_columns
        self._note_if_at_chance()
        return Support(result, self._search)

    def confidence(
        self,
        row_a: SequenceLike | None = None,
        row_b: SequenceLike | None = None,
        *,
        consensus: bool = False,
        temperature: Number | None = None,
    ) -> Confidence:
        """Give each column of an alignment its posterior probability, by the forward-backward algorithm.

        Every alignment counts, with a weight of exp(-excess / T), so the bands play no part.

        Parameters
        ----------
        row_a, row_b : optional
            The rows of the alignment to judge, as in `locate`. The default is the best alignment, rank 1.
        consensus : bool, default False
            Judge the maximum expected accuracy alignment instead, which has the most pairs expected to be right.
        temperature : number, optional
            T, in units of score. The default is the scheme's own, or else is derived from its scores.

        Returns
        -------
        Confidence
            A sequence of its columns, each with a `probability`. It also has the rows `aligned_a` and `aligned_b`,
            `expected_right`, and `regions()` for the runs of columns that can be trusted.

        Raises
        ------
        InputError
            If the rows are not an alignment of these sequences, if both rows and `consensus` are given, or if the
            temperature is not above 0.
        """
        # It imports NumPy, which the rest can do without.
        from nearalign.analysis.confidence import Probabilities

        known, known_columns = self._known(row_a, row_b)
        chosen = choose_temperature(temperature, self.scheme, self._search.settings.costs)
        result = Probabilities(self._search, chosen).of(known, consensus)
        result.known_columns = known_columns
        self._note_if_at_chance()
        return Confidence(result)

    def sites(self, pct: Number | None = None, within: Number | None = None) -> Table[Site]:
        """Find where the alignment is in doubt, and where each indel could lie.

        An anchor is a pair of letters that every alignment in a band has, and a site is what lies between two anchors.

        Parameters
        ----------
        pct, within : number, optional
            The band, in percent of the optimum or as an amount of score. The default is the widest band that was given
            to the constructor. If none was, it is the optimal alignments.

        Returns
        -------
        list of named tuples
            In the order of a. Each has its stretches `start_a`, `end_a`, `start_b` and `end_b`; the `shift`, which is
            its letters of b less those of a; the `count` of ways to align it; and the `cigar` and the `left_cigar`.

        Raises
        ------
        InputError
            If the band is negative, or is given both ways.
        """
        max_excess = self._max_excess_if_given(pct, within)
        result = sites_of(self._search, max_excess or 0)
        self._note_if_at_chance()
        return Table(result.rows, self._layout_of(SITE_COLUMNS))

    def alternatives(
        self,
        limit: Number = 10,
        min_new: Number | None = None,
        *,
        pct: Number | None = None,
        within: Number | None = None,
    ) -> Table[Alternative]:
        """List alignments that really differ, such as other hits and repeats.

        The first is rank 1. Each next one is the best that has enough pairs of letters that no earlier one has.

        Parameters
        ----------
        limit : int, default 10
            The most to list.
        min_new : int or "all", optional
            How many of an alternative's pairs must be new. The default is "all" in local and fit modes, as in the
            method of Waterman and Eggert, and 10 in the others.
        pct, within : number, optional
            A band that ends the list. The default is the widest band that was given to the constructor, if any was.

        Returns
        -------
        list of Alternative
            Best first. Each is like an Alignment, with `alternative` and `new_pairs` in place of `rank` and `band`.

        Raises
        ------
        InputError
            If `limit`, `min_new` or the band cannot be used.
        """
        question = FindAlternatives.read(limit, min_new, self._search.settings.ends)
        pages = question.among(self._search, self._max_excess_if_given(pct, within))
        found = [alternative for page in pages for alternative in page.alternatives()]
        return Table(found, self._layout_of(ALTERNATIVE_COLUMNS))

    def __repr__(self) -> str:
        band = self._search.bands.widest_label
        return f"<Neighborhood of {self._search.pair.names} under {self.scheme.name}, within {band}>"

    @property
    def _layout(self) -> FrameLayout:
        return self._layout_of(RUN_COLUMNS)

    def _layout_of(self, columns: Columns) -> FrameLayout:
        return FrameLayout.for_pair(columns, self._search.settings, self._search.pair)

    def _items(self, batches: Iterator[Batch]) -> Iterator[Alignment]:
        return itertools.chain.from_iterable(self._search.packed(batches))

    def _note_if_at_chance(self) -> None:
        """Give the note once, for the methods that say how sure the alignment is."""
        if not self._is_judged and is_at_chance(self._search):
            note_at_chance(self._search.settings, [self._search.pair])
        self._is_judged = True

    def _max_excess_if_given(self, pct: Number | None, within: Number | None) -> int | None:
        """Return the largest excess, or None if no band is given, here or to the constructor."""
        bands = self._search.bands if pct is None and within is None else Bands.read(pct, within)
        return self._search.scale.max_excess_of_widest(bands) if bands.is_given else None

    def _known(self, row_a: SequenceLike | None, row_b: SequenceLike | None) -> tuple[BareAlignment | None, list[int]]:
        pair = self._search.pair._replace(known=known_rows(row_a, row_b))
        return known_alignment_and_columns(self._search.settings, pair)
