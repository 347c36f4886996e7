"""This module measures how far the widest band agrees with each column of an alignment."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import TYPE_CHECKING

from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag, note
from nearalign.core.numbers import rounded_count
from nearalign.engine.network._network import Network
from nearalign.engine.network._through import count_through
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import MemoryLimitError
from nearalign.inputs.known.placing import known_alignment_and_columns
from nearalign.inputs.letters_asked import LettersAsked
from nearalign.results.support import Column, SupportedCells, SupportResult

# This module imports NumPy, which other commands can start without. So it is loaded only when it is used.
if TYPE_CHECKING:
    from nearalign.engine.alignments.agreement import Agreement, PathCounter

_PASSES = 5  # support takes about as long as so many counts
_BYTES_OF_A_COUNTED_COLUMN = 100


@dataclass(frozen=True)
class MeasureSupport:
    with_cells: bool
    at: LettersAsked | None = None

    def __call__(self, search: PairSearch) -> Iterator[SupportResult]:
        positions = self.at.positions_in(search.pair) if self.at else []
        known, known_columns = known_alignment_and_columns(search.settings, search.pair)
        result = support_of(search, known)
        result.known_columns = known_columns
        if positions:
            result.partners = partners_of(search, result.alignment, positions)
        if self.with_cells:
            result = dataclasses.replace(result, cells=cells_of(search, result.alignment))
        yield result


def support_of(search: PairSearch, known: BareAlignment | None) -> SupportResult:
    """Measure it for the columns of the known alignment, or else of rank 1."""
    from nearalign.engine.alignments.agreement import along_alignment

    if search.settings.alphabet == "protein" and not search.bands.is_given:
        note(
            "for proteins, the default of 5% of the optimum holds too few alignments to judge the columns; "
            f"confidence is the better guide, or use {flag('within', '30')}"
        )
    search.warn_if_slow(_PASSES, can_round=True)
    best = search.best_alignment()
    judged = known or best

    def measure(network: Network, counter: "PathCounter") -> "Agreement":
        with search.budget.claim(_BYTES_OF_A_COUNTED_COLUMN * len(judged.row_a)):
            agreement = along_alignment(network, counter, judged, search.settings.ends.shows_overhangs)
        search.check_room_for_rows(len(judged.row_a))
        return agreement

    agreement = _measured(search, measure)
    return SupportResult(
        pair=search.pair,
        settings=search.settings,
        optimum=search.optimum,
        rows=_columns(search, agreement, range(1, len(agreement.agreeing) + 1)),
        best=best,
        known=known,
        total=rounded_count(agreement.total, search.settings.digits),
        edge=search.scale.in_score_units(search.max_excess + 1),
    )


def _measured(search: PairSearch, measure: Callable[[Network, "PathCounter"], "Agreement"]) -> "Agreement":
    """Measure the widest band, with rounded counts if the settings ask for them and they pay."""
    if search.settings.digits is not None:
        from nearalign.analysis.rounded_support import rounded_agreement

        if agreement := rounded_agreement(search, measure):
            return agreement
    try:
        return search.networks.run(search.max_excess, lambda network: measure(network, count_through))
    except MemoryLimitError as error:
        raise search.with_advice_to_round(error) from None


def cells_of(search: PairSearch, alignment: BareAlignment) -> SupportedCells:
    """Return every pair of letters that some alignment in the band makes.

    `column` is None for those that the `alignment` does not make.
    """
    from nearalign.engine.alignments.agreement import of_every_pair

    def measure(network: Network, counter: "PathCounter") -> "Agreement":
        with search.budget.claim(search.bytes_of_rows(len(alignment.row_a))):
            agreement = of_every_pair(network, counter)
            search.check_room_for_rows(len(agreement.agreeing))
        return agreement

    agreement = _without_unseen_pairs(search, _measured(search, measure))
    cells = zip(agreement.positions_a, agreement.positions_b, strict=True)
    rows = _columns(search, agreement, map(alignment.column_numbers().get, cells))
    return SupportedCells(rows, agreement.positions_a, agreement.positions_b)


def partners_of(search: PairSearch, alignment: BareAlignment, positions: list[int]) -> list[list[Column]]:
    """For each of these letters of a, as aligned, return its cells and a row for none, the best supported first."""
    from nearalign.engine.alignments.agreement import of_letters

    def measure(network: Network, counter: "PathCounter") -> "Agreement":
        agreement = of_letters(network, counter, positions)
        search.check_room_for_rows(len(agreement.agreeing) + len(alignment.row_a))
        return agreement

    agreement = _without_unseen_pairs(search, _measured(search, measure))
    of_pairs = alignment.column_numbers()
    of_deletions = alignment.numbers_of_deletions()
    cells = zip(agreement.positions_a, agreement.positions_b, strict=True)
    numbers = [of_pairs.get((in_a, in_b)) if in_b else of_deletions.get(in_a) for in_a, in_b in cells]

    by_letter: dict[int, list[Column]] = {position: [] for position in positions}
    for position, row in zip(agreement.positions_a, _columns(search, agreement, numbers), strict=True):
        by_letter[position].append(row)
    return [sorted(rows, key=lambda row: -row.support) for rows in by_letter.values()]


def _without_unseen_pairs(search: PairSearch, agreement: "Agreement") -> "Agreement":
    """With rounded counts, a pair is listed only if its share does not round to 0."""
    if search.settings.digits is None:
        return agreement
    shares = _shares(agreement, search.settings.digits)
    is_kept = [bool(share) or not in_b for share, in_b in zip(shares, agreement.positions_b, strict=True)]
    return dataclasses.replace(
        agreement,
        positions_a=list(compress(agreement.positions_a, is_kept)),
        positions_b=list(compress(agreement.positions_b, is_kept)),
        agreeing=list(compress(agreement.agreeing, is_kept)),
        margins=list(compress(agreement.margins, is_kept)),
    )


def _shares(agreement: "Agreement", digits: int | None) -> list[Fraction]:
    """A rounded share has one decimal place more than `digits`. It too is 1 only if all alignments agree."""
    total = agreement.total
    parts = agreement.agreeing
    if digits is not None:
        whole = 10 ** (digits + 1)
        parts = [
            whole if margin is None else _part_short_of(whole, agreeing, total)
            for agreeing, margin in zip(agreement.agreeing, agreement.margins, strict=True)
        ]
        total = whole
    # Many columns have the same values, and a Fraction is slow to make.
    shares = {part: Fraction(part, total) for part in set(parts)}
    return [shares[part] for part in parts]


def _part_short_of(whole: int, agreeing: int, total: int) -> int:
    """Return the share in parts of `whole`, for a column that some alignment lacks."""
    nearest = (2 * whole * agreeing + total) // (2 * total)  # a half rounds up
    not_negative = max(nearest, 0)  # a gap's count is a difference of rounded counts
    return min(not_negative, whole - 1)


def _columns(search: PairSearch, agreement: "Agreement", numbers: Iterable[int | None]) -> list[Column]:
    margins: dict[int | None, Fraction] = {
        excess: search.scale.in_score_units(excess) for excess in set(agreement.margins) if excess is not None
    }
    letters_a = search.letters_a
    letters_b = search.letters_b
    pair = search.pair
    # A gap has position 0.
    fields = zip(
        numbers,
        [pair.position_in_a(position) if position else None for position in agreement.positions_a],
        [pair.position_in_b(position) if position else None for position in agreement.positions_b],
        [letters_a[position - 1] if position else "-" for position in agreement.positions_a],
        [letters_b[position - 1] if position else "-" for position in agreement.positions_b],
        _shares(agreement, search.settings.digits),
        map(margins.get, agreement.margins),
        strict=True,
    )
    return list(map(Column._make, fields))
