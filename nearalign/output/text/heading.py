"""This module writes the heading of a report on one pair, and what any constraints cost and moved."""

from collections.abc import Iterator
from typing import Any

from nearalign.core.numbers import number_text
from nearalign.output.text.evidence import evidence_text
from nearalign.output.text.phrases import in_a_series, pair_facts, plural, scheme_facts, short_count, stretch_in
from nearalign.output.text.style import Fact, TextStyle
from nearalign.output.text.versions import place_of_site, version_lines
from nearalign.results.comparison import ChangedSite, ConstraintEffect
from nearalign.results.pair import PairResult
from nearalign.settings import Settings

_MOST_MOVES_NAMED = 8
_MOST_MOVES_DRAWN = 3
_MOST_LETTERS_DRAWN = 120


def pair_heading(style: TextStyle, result: PairResult[Any], *more: Fact) -> list[str]:
    facts = [
        *pair_facts(result.pair, result.settings),
        Fact("best", evidence_text(result)),
        *scheme_facts(result.settings),
        Fact("optimum", number_text(result.optimum)),
        *effect_facts(result.effect),
        *more,
    ]
    moves = _drawn_moves(style, result.settings, result.effect) if result.effect else ()
    return [*style.facts(facts), *moves]


def effect_facts(effect: ConstraintEffect | None) -> list[Fact]:
    if effect is None:
        return []
    without = f"without the constraints, the optimum is {number_text(effect.optimum_without)}"
    cost = f"{number_text(effect.cost)}; {without}" if effect.cost else f"nothing; {without} too"
    return [Fact("cost", cost), Fact("moved", _moved_text(effect))]


def effect_sentence(effect: ConstraintEffect) -> str:
    cost = f"{number_text(effect.cost)} from an optimum of {number_text(effect.optimum_without)}"
    return f"the constraints cost {cost if effect.cost else 'nothing'}, and move {_moved_text(effect)}"


def _moved_text(effect: ConstraintEffect) -> str:
    if not effect.moved:
        return "nothing"
    places = list(map(_move_text, effect.moved[:_MOST_MOVES_NAMED]))
    if unnamed := len(effect.moved) - len(places):
        places.append(plural(unnamed, "more stretch", "more stretches"))
    return in_a_series(places)


def _move_text(site: ChangedSite) -> str:
    without, constrained = site.versions
    text = f"{stretch_in(without.best.pair.a, *site.in_a)} of a"
    if without.best.pair.strand != constrained.best.pair.strand:
        return f"all of b, to the {constrained.best.pair.strand_name} strand"
    if without.count == constrained.count:
        return text
    return f"{text} (from {plural(without.count, 'optimal alignment')} to {short_count(constrained.count)})"


def _drawn_moves(style: TextStyle, settings: Settings, effect: ConstraintEffect) -> Iterator[str]:
    """Only short ones are drawn, since the report is about something else."""
    drawable = [
        site
        for site in effect.moved
        if site.versions[0].key_of_best != site.versions[1].key_of_best
        and max(site.in_a.length, site.in_b.length) <= _MOST_LETTERS_DRAWN
    ]
    for site in drawable[:_MOST_MOVES_DRAWN]:
        yield ""
        yield from style.title(f"moved: {place_of_site(site)}")
        for version, caption in zip(site.versions, ("without the constraints", "with them"), strict=True):
            yield from version_lines(style, settings, site, version, caption)
