"""This module checks a known alignment against its pair, and places it on the pair."""

import itertools
import re
from typing import NamedTuple

from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag, note
from nearalign.core.genetic_code import CODON
from nearalign.core.pair import KnownRows, Pair
from nearalign.core.records import ungapped
from nearalign.errors import InputError
from nearalign.inputs.known.codons import are_proteins_of, codon_rows
from nearalign.inputs.known.rows import KnownRow
from nearalign.scoring.ends import EndRule, Ends
from nearalign.settings import Settings

# The kinds of column, as in a CIGAR.
_PAIR = "M"
_DELETION = "D"
_INSERTION = "I"
_FIRST_TO_LAST_PAIR = re.compile("M(?:.*M)?")


class _Placement(NamedTuple):
    """It holds the letters of each sequence that come before its row, and the columns to keep, from `start` up to
    `end`.
    """

    before_a: int
    before_b: int
    start: int
    end: int


def known_alignment(settings: Settings, pair: Pair, keeps_case: bool = False) -> BareAlignment | None:
    """Return the pair's known alignment, if it has one. It has the sequences' own letters, unless it `keeps_case`."""
    return None if pair.known is None else _place(pair.known, settings, pair, keeps_case)[0]


def known_alignment_and_columns(settings: Settings, pair: Pair) -> tuple[BareAlignment | None, list[int]]:
    """Return the pair's known alignment, and the number that each of its columns has in the rows as they were given."""
    if pair.known is None:
        return None, []
    return _place(pair.known, settings, pair, keeps_case=False)


def _place(rows: KnownRows, settings: Settings, pair: Pair, keeps_case: bool) -> tuple[BareAlignment, list[int]]:
    if len(rows.row_a) != len(rows.row_b):
        widths = f"{len(rows.row_a):,} and {len(rows.row_b):,}"
        raise InputError(f"the known alignment's rows have {widths} columns; pad them with -")
    letters_of_a_column = 1
    if settings.alphabet == "nucleotide" and are_proteins_of(rows, pair):
        rows = codon_rows(rows, pair, settings.genetic_code)
        letters_of_a_column = CODON

    ends = settings.ends
    letters_a = _letters_for_row_a(pair, rows.row_a)
    a = KnownRow(rows.row_a, pair.a.name, letters_a, settings, start_rule=ends.a_start, end_rule=ends.a_end)
    b = KnownRow(
        rows.row_b,
        pair.b.name,
        pair.letters_b,
        settings,
        start_rule=ends.b_start,
        end_rule=ends.b_end,
        other_strand="plus" if pair.is_reverse_strand else "minus",
    )
    # Two rows of a larger alignment can have a gap in the same column, which has no kind and is dropped.
    kinds_by_column = list(map(_kind_of_column, a.row, b.row))
    if ends.forbids_gaps:
        _check_end_columns(a, b, kinds_by_column)
    kinds = "".join(kinds_by_column)
    placement = _local_placement(a, b, kinds) if ends.local else _global_placement(a, b, kinds, ends)

    row_a = "".join(itertools.compress(a.row, kinds_by_column))
    row_b = "".join(itertools.compress(b.row, kinds_by_column))
    if not keeps_case:
        row_a = _with_letters(row_a, a.letters[placement.before_a :])
        row_b = _with_letters(row_b, b.letters[placement.before_b :])
    whole = BareAlignment(row_a, row_b, placement.before_a, placement.before_b)
    alignment = whole.part(placement.start, placement.end)
    if pair.cut is not None:
        alignment = _on_the_opened_circle(alignment, pair)
    if pair.constraints and (unmet := pair.constraints.first_unmet(alignment.partners(), pair.strand, pair.cut)):
        raise InputError(f"the known alignment does not meet {unmet}; leave that out, or give one that does")
    numbers = [index // letters_of_a_column + 1 for index, kind in enumerate(kinds_by_column) if kind]
    return alignment, numbers[placement.start : placement.end]


def _letters_for_row_a(pair: Pair, row_a: str) -> str:
    """The letters of a circle run on past the cut, so that the row is found once wherever it starts."""
    letters = pair.letters_a
    if pair.cut is None:
        return letters
    past_the_cut = max(0, len(ungapped(row_a)) - 1)
    return letters + letters[:past_the_cut]


def _on_the_opened_circle(alignment: BareAlignment, pair: Pair) -> BareAlignment:
    """Only the row's free overhangs may have crossed the cut."""
    length = len(pair.a.letters)
    alignment = alignment._replace(before_a=alignment.before_a % length)
    if alignment.end_a > length:
        raise InputError(
            f"{pair.a.name} is cut {pair.cut_text} to suit {pair.b.name}, and the known alignment crosses that cut; "
            f"to judge it, open the circle where it does, and use {flag('mode', 'fit')} in place of "
            f"{flag('circular', True)}"
        )
    return alignment


def _kind_of_column(letter_a: str, letter_b: str) -> str:
    if letter_a == "-":
        return "" if letter_b == "-" else _INSERTION
    return _DELETION if letter_b == "-" else _PAIR


def _with_letters(row: str, letters: str) -> str:
    """Return the row's gaps, with these letters between them."""
    unused = iter(letters)
    return "".join(["-" if character == "-" else next(unused) for character in row])


def _check_end_columns(a: KnownRow, b: KnownRow, kinds_by_column: list[str]) -> None:
    numbers = [number for number, kind in enumerate(kinds_by_column, 1) if kind]
    for which, number in (("first", numbers[0]), ("last", numbers[-1])):
        kind = kinds_by_column[number - 1]
        if kind != _PAIR:
            gapped = a if kind == _INSERTION else b
            raise InputError(
                f"the known alignment's {which} column (column {number:,}) has a gap in {gapped.name}, "
                f"and the scheme forbids end gaps; use {flag('end_gaps', 'charge')}"
            )


def _local_placement(a: KnownRow, b: KnownRow, kinds: str) -> _Placement:
    paired = _FIRST_TO_LAST_PAIR.search(kinds)
    if paired is None:
        raise InputError(
            f"the known alignment pairs no letters, so it is not a local alignment; use {flag('mode', 'global')}"
        )
    if len(paired[0]) < len(kinds):
        note("local alignments start and end with a pair, so the known one's end gaps are left out")
    for row in (a, b):
        if len(row.places) > 1:
            _note_repeat(row)
    return _Placement(a.places[0], b.places[0], paired.start(), paired.end())


def _global_placement(a: KnownRow, b: KnownRow, kinds: str, ends: Ends) -> _Placement:
    """The rows may hold their free overhangs, which are then trimmed, or lack them."""
    placements = []
    for before_a, before_b in itertools.product(a.places, b.places):
        after_a = a.left_out - before_a
        after_b = b.left_out - before_b
        if (before_a and before_b) or (after_a and after_b):
            continue  # only one sequence can hang over at each end
        leading = _free_columns(kinds, ends.a_start, ends.b_start, outside_a=before_a, outside_b=before_b)
        trailing = _free_columns(kinds[::-1], ends.a_end, ends.b_end, outside_a=after_a, outside_b=after_b)
        if leading + trailing < len(kinds):
            placements.append(_Placement(before_a, before_b, start=leading, end=len(kinds) - trailing))
    if not placements:
        raise InputError(
            "the known alignment has no column outside its free overhangs, or leaves out both sequences at one end; "
            f"for an alignment of parts, use {flag('mode', 'local')}"
        )

    untrimmed = [placement for placement in placements if placement.end - placement.start == len(kinds)]
    first, *others = untrimmed or placements
    if others:
        _note_repeat(a if first.before_a != others[0].before_a else b)
    return first


def _free_columns(kinds: str, rule_a: EndRule, rule_b: EndRule, *, outside_a: int, outside_b: int) -> int:
    """Return how many of the first columns belong to a free overhang. `outside` are the letters before the rows."""
    if kinds.startswith(_DELETION) and rule_a is EndRule.CLIP and not outside_b:
        return len(kinds) - len(kinds.lstrip(_DELETION))
    if kinds.startswith(_INSERTION) and rule_b is EndRule.CLIP and not outside_a:
        return len(kinds) - len(kinds.lstrip(_INSERTION))
    return 0


def _note_repeat(row: KnownRow) -> None:
    note(f"the known alignment's letters occur more than once in {row.name}; the first place is used", "repeats")
