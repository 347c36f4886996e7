"""This module shows how the neighborhood changes with the penalties."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Callable, Iterable, Iterator

from nearalign.analysis.exact_sweep import ExactSweep, Span
from nearalign.analysis.grid import Grid, measure_point
from nearalign.analysis.screening import require_passing
from nearalign.core.constraints import PairsLike
from nearalign.core.numbers import Number
from nearalign.core.pair import Pair
from nearalign.core.records import SequenceLike
from nearalign.core.values import Values
from nearalign.engine.search.aligning import align
from nearalign.engine.search.pair import PairSearch
from nearalign.library.arguments import PairScoresLike, open_search, prepare_pair
from nearalign.library.frames import FrameLayout
from nearalign.library.rows import LazyTable, Table
from nearalign.results.columns import Columns
from nearalign.results.counts import BandCount
from nearalign.results.sweeps import (
    GRID_COLUMNS,
    KNOWN_COLUMNS,
    PENALTIES,
    RARER_PENALTIES,
    ExactRegion,
    GridRow,
    Interval,
    Penalties,
    SweepPoint,
    columns_of_an_exact_sweep,
    penalties_of,
)
from nearalign.results.swept_sites import (
    GRID_SITE_COLUMNS,
    SiteRow,
    SweptSites,
    site_columns_of_an_exact_sweep,
    swept_sites_of,
)
from nearalign.scoring.bands import OPTIMAL_ONLY, Bands
from nearalign.scoring.scheme import SchemeLike
from nearalign.settings import Choices, Settings


class SweptSiteRows(Table[SiteRow]):
    """It is a list of the rows of `sweep --sites`. `stable_pairs` is the number of pairs that hold at every point."""

    stable_pairs: int
    result: SweptSites  # for use inside the package


class _WithSites:
    _find_sites: Callable[[], SweptSiteRows]

    def sites(self) -> SweptSiteRows:
        """Find the stretches whose optimal alignments are not the same throughout the sweep. It aligns the pair again.

        Returns
        -------
        list of named tuples
            One for each such stretch, and each point, interval or region. It has the stretch's number `site`, its
            `start_a`, `end_a`, `start_b` and `end_b`, and the attributes that name the point. `count` is the number of
            its optimal alignments there, and `cigar`, `aligned_a` and `aligned_b` are those of rank 1. The list has
            `stable_pairs`, and `plot` draws it.
        """
        return self._find_sites()


class ExactPieces(Table[Interval | ExactRegion], _WithSites):
    """It is a list of the intervals or the regions of an exact sweep."""


class SweepPoints(LazyTable[SweepPoint], _WithSites):
    """It is an iterator of the points of a sweep. Its `to_pandas` gives a row for each point and band."""

    def _rows_of_the_frame(self) -> Iterator[GridRow]:
        for point in self:
            penalties = Penalties(**{name: getattr(point, name) for name in PENALTIES})
            for band, limit, count in zip(point.bands, point.limits, point.counts, strict=True):
                band_count = BandCount(point.optimum, band, limit, count)
                yield GridRow(penalties, band_count, point.known_score, point.known_pct, best=vars(point)["best"])


def sweep(
    a: SequenceLike,
    b: SequenceLike,
    scheme: SchemeLike | None = None,
    *,
    gap_open: Values | None = None,
    gap_extend: Values | None = None,
    mismatch: Values | None = None,
    known: tuple[SequenceLike, SequenceLike] | None = None,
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
    long_open: Values | None = None,
    long_extend: Values | None = None,
    circular: bool = False,
    max_evalue: Number | None = None,
    min_identity: Number | None = None,
    iupac_in: str | None = None,
    pair_scores: PairScoresLike | None = None,
    score_step: Number | None = None,
    model: str | os.PathLike[str] | None = None,
    frameshift: Values | None = None,
    split_codon: Values | None = None,
    force: PairsLike | None = None,
    forbid: PairsLike | None = None,
    identity: str | None = None,
    digits: int | None = None,
) -> SweepPoints:
    """Find the optimum, and count the alignments in each band, at every point of a grid of penalties.

    Parameters
    ----------
    a, b : str, Seq, SeqRecord or Record
        The two sequences.
    scheme : str, path or Scheme, optional
        The scheme whose penalties are changed. The default is that of Neighborhood.
    gap_open, gap_extend, long_open, long_extend, mismatch : number, list of numbers or str, optional
        The values to try, such as [0.5, 1], "0..5" or "0..5:0.5". Give at least one penalty. The grid has every
        combination, and a penalty that is not given keeps the scheme's value.
    frameshift, split_codon : optional
        The same, for a scheme with codons. A value may be "forbid".
    known : (row_a, row_b), optional
        The two gapped rows of a known alignment, to be scored at each point.
    pct, within : optional
        The bands, as in Neighborhood. The default is 0 to 5 percent.
    mode, alphabet, max_memory, free_ends, strand, iupac, iupac_in, ties, genetic_code, circular : optional
        How the pair is read and aligned, as in Neighborhood.
    max_evalue, min_identity, identity : optional
        The filters of Neighborhood. They judge the best alignment in the middle of the sweep.
    pair_scores, score_step, model : optional
        Scores by position, as in Neighborhood.
    force, forbid : optional
        Pairs of letters that every alignment has, or that none has, as in Neighborhood.
    digits : int, optional
        To how many digits the counts are rounded, as in Neighborhood.

    Yields
    ------
    SweepPoint
        Each is computed when it is asked for; `gap_open` changes slowest and `mismatch` fastest. It has the
        penalties, the `optimum`, the `bands` with their `limits` and `counts`, and `known_score` and `known_pct`.
        `cigar`, `aligned_a` and `aligned_b` are those of rank 1. The iterator's `sites()` says what changes.

    Raises
    ------
    InputError
        If there is nothing to sweep, and for the reasons that Neighborhood has.
    SchemeError
        Before any work, if some point of the grid is not a sound scheme.

    Examples
    --------
    >>> points = sweep("ACGTTTGA", "ACGTTGA", "blastn", gap_open=[0, 5])
    >>> [int(point.optimum) for point in points]
    [12, 7]
    """
    grid = Grid.read(
        {
            "gap_open": gap_open,
            "gap_extend": gap_extend,
            "long_open": long_open,
            "long_extend": long_extend,
            "frameshift": frameshift,
            "split_codon": split_codon,
            "mismatch": mismatch,
        }
    )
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
    settings, pair = prepare_pair(a, b, choices, known)
    grid.check(settings)
    if settings.filters:
        require_passing(align(settings.with_scheme(**grid.middle), pair))
    screened = dataclasses.replace(settings, filters=None)  # the middle has passed for every point
    searches = (open_search(screened.with_scheme(**point), pair) for point in grid)
    results = (result for search in searches for result in measure_point(search, with_rank_1=True, to_compare=False))
    points = SweepPoints((result.point for result in results), _layout_for_a_grid(GRID_COLUMNS, grid, settings, pair))
    vars(points).update(_find_sites=functools.partial(_sites_of_a_grid, grid, screened, pair))
    return points


def _sites_of_a_grid(grid: Grid, settings: Settings, pair: Pair) -> SweptSiteRows:
    settings = dataclasses.replace(settings, bands=OPTIMAL_ONLY)
    searches = (align(settings.with_scheme(**point), pair) for point in grid)
    results = (result for search in searches for result in measure_point(search, with_rank_1=False, to_compare=True))
    return _site_rows(swept_sites_of(results, grid.varied), _layout_for_a_grid(GRID_SITE_COLUMNS, grid, settings, pair))


def _layout_for_a_grid(columns: Columns, grid: Grid, settings: Settings, pair: Pair) -> FrameLayout:
    penalties = penalties_of(settings.with_scheme(**grid.middle).scheme)
    lacking = [name for names in RARER_PENALTIES for name in names if getattr(penalties, name) is None]
    if settings.strand == "best":  # it is chosen anew at each point, so it is not the same in every row
        settings = dataclasses.replace(settings, strand=None)
    return _layout_of(columns.without(lacking), settings, pair)


def sweep_exact(
    a: SequenceLike,
    b: SequenceLike,
    scheme: SchemeLike | None = None,
    *,
    gap_open: Span | None = None,
    gap_extend: Span | None = None,
    mismatch: Span | None = None,
    known: tuple[SequenceLike, SequenceLike] | None = None,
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
    frameshift: Span | None = None,
    split_codon: Span | None = None,
    force: PairsLike | None = None,
    forbid: PairsLike | None = None,
    identity: str | None = None,
    digits: int | None = None,
) -> ExactPieces:
    """Find exactly where the optimal alignments change with one penalty or two, by parametric alignment.

    Parameters
    ----------
    a, b : str, Seq, SeqRecord or Record
        The two sequences.
    scheme : str, path or Scheme, optional
        The scheme whose penalties are changed. The default is that of Neighborhood.
    gap_open, gap_extend, mismatch : (low, high), str or number, optional
        Give one or two of them a range, such as (0.25, 2) or "0.25..2". A single number sets a penalty to that value.
    frameshift, split_codon : optional
        The same, for a scheme with codons. The single value may be "forbid".
    known : (row_a, row_b), optional
        The two gapped rows of a known alignment. Each result then says whether it is optimal there.
    mode, alphabet, max_memory, free_ends, strand, iupac, iupac_in, ties, genetic_code, circular : optional
        How the pair is read and aligned, as in Neighborhood.
    max_evalue, min_identity, identity : optional
        The filters of Neighborhood. They judge the best alignment in the middle of the sweep.
    pair_scores, score_step, model : optional
        Scores by position, as in Neighborhood.
    force, forbid : optional
        Pairs of letters that every alignment has, or that none has, as in Neighborhood.
    digits : int, optional
        To how many digits the counts are rounded, as in Neighborhood.

    Returns
    -------
    list of Interval, or of ExactRegion
        For one range, intervals from `low` to `high`, in which the optimum is `intercept` + `slope` * the penalty. For
        two, polygons with `vertices`, `intercept`, `slope_x` and `slope_y`. Both have `known_optimal`, and the `count`
        of optimal alignments, and rank 1's `cigar`, `aligned_a` and `aligned_b`. The list's `sites()` says what
        changes.

    Raises
    ------
    InputError
        If no penalty has a range, or more than two do, and for the reasons that Neighborhood has.
    SchemeError
        If an end of a range is not a sound scheme, or if gap penalties are swept in a scheme whose gap weights are
        logarithmic, or have a second piece or introns.

    Examples
    --------
    >>> intervals = sweep_exact("ACGTACGT", "AGTACCGT", "blastn", gap_open=(0, 10))
    >>> [(str(interval.low), str(interval.high)) for interval in intervals]
    [('0', '7'), ('7', '10')]
    """
    plan = ExactSweep.read(
        {
            "gap_open": gap_open,
            "gap_extend": gap_extend,
            "frameshift": frameshift,
            "split_codon": split_codon,
            "mismatch": mismatch,
        }
    )
    choices = Choices(
        bands=OPTIMAL_ONLY,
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
    settings, pair = prepare_pair(a, b, choices, known)
    plan.check(settings)
    middle = align(settings.with_scheme(**plan.middle), pair)
    (result,) = plan(require_passing(middle), to_compare=False)
    pieces = ExactPieces(result.rows, _layout_of(columns_of_an_exact_sweep(plan.varied), settings, result.pair))
    vars(pieces).update(_find_sites=functools.partial(_sites_of_an_exact_sweep, plan, middle.settings, middle.pair))
    return pieces


def _sites_of_an_exact_sweep(plan: ExactSweep, middle: Settings, pair: Pair) -> SweptSiteRows:
    sites = swept_sites_of(plan(PairSearch(middle, pair), to_compare=True), plan.varied)
    return _site_rows(sites, _layout_of(site_columns_of_an_exact_sweep(plan.varied), middle, pair))


def _site_rows(sites: SweptSites, layout: FrameLayout) -> SweptSiteRows:
    rows = SweptSiteRows((row for _, row in sites.site_rows()), layout)
    rows.stable_pairs = sites.comparison.stable_pairs
    rows.result = sites
    return rows


def _layout_of(columns: Columns, settings: Settings, pair: Pair) -> FrameLayout:
    if pair.known is None:
        columns = columns.without(KNOWN_COLUMNS)
    return FrameLayout.for_pair(columns, settings, pair)
