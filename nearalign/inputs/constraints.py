"""This module reads --force and --forbid, and finds their letters in each pair of sequences."""

from typing import Literal

from nearalign.core.constraints import AskedPairs, Constraints, Diagonal, PairsLike
from nearalign.core.feedback import excerpt, flag
from nearalign.core.numbering import positions_between, read_first_and_last
from nearalign.core.pair import Pair, positions_of_residues
from nearalign.errors import InputError
from nearalign.settings import Settings


def read_asked_pairs(given: PairsLike | None, option: Literal["force", "forbid"]) -> list[AskedPairs]:
    asked = []
    for text in _texts_in(given):
        of_a, _, of_b = text.partition(":")
        in_a = read_first_and_last(of_a)
        in_b = read_first_and_last(of_b)
        if in_a is None or in_b is None:
            raise InputError(
                f"{flag(option)} has {excerpt(text)}; give a position in a and one in b, such as 10:12, "
                "or two stretches of one length, such as 10..20:12..22"
            )
        asked.append(AskedPairs(option, "".join(text.split()), in_a, in_b))
    return list(dict.fromkeys(asked))


def _texts_in(given: object) -> list[str]:
    """Write a program's values as they would be on the command line."""
    if given is None:
        return []
    if isinstance(given, str):
        return given.split(",")
    if not hasattr(given, "__iter__"):
        return [str(given)]
    items = list(given)
    if len(items) == 2 and all(map(_is_of_one_sequence, items)):
        return [f"{items[0]}:{items[1]}"]
    return [text for item in items for text in _texts_in(item)]


def _is_of_one_sequence(item: object) -> bool:
    return ":" not in item if isinstance(item, str) else not hasattr(item, "__iter__")


def with_constraints(pair: Pair, settings: Settings) -> Pair:
    """Return the pair with its constraints, or with a problem if it cannot meet them."""
    if pair.problem or not settings.asked_pairs:
        return pair
    try:
        diagonals = [_diagonal(asked, pair, settings.circular) for asked in settings.asked_pairs]
        constraints = Constraints(
            forced=tuple(diagonal for diagonal in diagonals if diagonal.asked.option == "force"),
            forbidden=tuple(diagonal for diagonal in diagonals if diagonal.asked.option == "forbid"),
            length_a=pair.length_a,
            length_b=pair.length_b,
            is_circular=settings.circular,
        )
        _refuse_a_conflict(constraints, pair, settings)
    except InputError as error:
        return pair._replace(problem=error)
    return pair._replace(constraints=constraints)


def _diagonal(asked: AskedPairs, pair: Pair, is_circular: bool) -> Diagonal:
    in_a = positions_between(pair.a, *asked.in_a, str(asked), is_circular)
    in_b = positions_between(pair.b, *asked.in_b, str(asked))
    columns_a = positions_of_residues(in_a[0], in_a[-1]) if pair.protein_side == "a" else in_a
    columns_b = positions_of_residues(in_b[0], in_b[-1]) if pair.protein_side == "b" else in_b
    if len(columns_a) != len(columns_b):
        fix = "give three bases for each residue" if pair.protein_side else "give two stretches of one length"
        raise InputError(f"{asked} has stretches of {len(in_a):,} and {len(in_b):,} letters; {fix}")
    return Diagonal(asked, columns_a.start, columns_b.start, len(columns_a))


def _refuse_a_conflict(constraints: Constraints, pair: Pair, settings: Settings) -> None:
    conflict = constraints.conflict_on(pair.strand)
    if conflict is None:
        return
    other_strand = "+" if pair.is_reverse_strand else "-"
    if settings.alphabet != "nucleotide" or constraints.conflict_on(other_strand):
        raise InputError(f"{conflict}; leave out one of them")
    if settings.strand != "best":
        other_name = "plus" if pair.is_reverse_strand else "minus"
        raise InputError(
            f"on the {pair.strand_name} strand, {conflict}; leave out one of them, or use {flag('strand', other_name)}"
        )
