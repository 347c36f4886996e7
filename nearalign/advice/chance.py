"""This module gives the note that the best alignment is at chance.

Where another option finds a real hit, it names that option.
"""

import contextlib
import dataclasses
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nearalign.advice._seeds import Seeds
from nearalign.advice.ambiguity import RUN_OF_N
from nearalign.core.feedback import flag, listener, note, without_notes
from nearalign.core.letters import encode, reverse_complement
from nearalign.core.pair import Pair
from nearalign.engine.search.aligning import align
from nearalign.errors import InputError
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.costs import costs_of
from nearalign.scoring.ends import LOCAL
from nearalign.scoring.evalues import CHANCE_EVALUE
from nearalign.scoring.presets import DEFAULT_PRESETS_FOR_PARTS
from nearalign.scoring.scheme import Scheme
from nearalign.settings import Settings

MOST_EXAMPLES = 8
# No more examples are tried once they have this many cells. A larger pair is tried only if it shares long k-mers.
_CELLS_OF_THE_TRIALS = 20_000_000
_CELLS_OF_A_TRIAL_WITH_A_PROTEIN = 500_000_000
_LETTERS_OF_A_PRIMER = 100  # so short a b is aligned sooner than a genome is searched for its k-mers

_TOPIC = "at chance"
_AT_CHANCE = f"the best alignment is at chance, with an E-value over {CHANCE_EVALUE}"
_UNRELATED = "Unrelated sequences can align this well, so the results hold only if these two are related"


class ChanceVerdict(NamedTuple):
    message: str  # of the note
    real_hit: str | None  # the part of it that says how to find one


class _Remedy(NamedTuple):
    """It is another way to align a pair."""

    advice: str
    settings: Settings


def note_at_chance(settings: Settings, examples: Sequence[Pair], count: int = 1, pair_count: int = 1) -> None:
    """`examples` are the first of the `count` pairs that are at chance."""
    if listener().wants_note(_TOPIC):
        note(verdict_of_chance(settings, examples, count, pair_count).message, _TOPIC)


def verdict_of_chance(
    settings: Settings, examples: Sequence[Pair], count: int = 1, pair_count: int = 1
) -> ChanceVerdict:
    advice_by_names = dict(_advice_for_each(settings, examples))
    helped = {names: advice for names, advice in advice_by_names.items() if advice}
    not_helped = [names for names in advice_by_names if names not in helped]

    subject = (not_helped or list(helped))[0]
    if not not_helped:
        message = f"{_AT_CHANCE}. But {helped[subject]}"
    elif helped:
        names, advice = next(iter(helped.items()))
        message = f"{_AT_CHANCE}. {_UNRELATED}. But for {names}, {advice}"
    else:
        message = f"{_AT_CHANCE}. {_unknown_place(settings, examples[0]) or _UNRELATED}"
    if pair_count > 1:
        subject = f"in {count:,} of {pair_count:,} pairs, such as {subject}"
    return ChanceVerdict(f"{subject}: {message}", real_hit=next(iter(helped.values()), None))


def _unknown_place(settings: Settings, pair: Pair) -> str | None:
    """Return a run of N in a that is long enough to hide where b belongs, as it can for a primer in a draft genome."""
    if pair.alphabet_of("a", settings.alphabet) != "nucleotide":
        return None
    runs = [run for run in RUN_OF_N.finditer(pair.a.letters) if 2 * len(run[0]) >= len(pair.b.letters)]
    if not runs:
        return None
    place = f"{runs[0].start() + 1}..{runs[0].end()}"
    if len(runs) == 1:
        return f"The true place may be hidden by the run of N at {place} of a"
    return f"The true place may be hidden by one of the {len(runs):,} runs of N in a, such as the one at {place}"


def _advice_for_each(settings: Settings, examples: Sequence[Pair]) -> Iterator[tuple[str, str | None]]:
    """Return the names of each example that there is time for, and the advice that finds it a real hit."""
    remedies = _remedies(dataclasses.replace(settings, bands=OPTIMAL_ONLY))
    cells_left = _CELLS_OF_THE_TRIALS
    for pair in examples:
        cells = pair.length_a * pair.length_b
        is_quick = cells <= _CELLS_OF_THE_TRIALS or len(pair.b.letters) <= _LETTERS_OF_A_PRIMER
        if pair.protein_side:  # it shares no k-mers with DNA
            is_worth_trying = cells <= _CELLS_OF_A_TRIAL_WITH_A_PROTEIN
        else:
            is_worth_trying = is_quick or _shares_long_kmers(settings, pair)
        yield pair.names, _first_advice_that_works(remedies, pair) if is_worth_trying else None
        cells_left -= cells
        if cells_left <= 0:
            return


def _first_advice_that_works(remedies: list[_Remedy], pair: Pair) -> str | None:
    for remedy in remedies:
        if _finds_a_hit(remedy.settings, pair):
            return remedy.advice
    return None


def _remedies(settings: Settings) -> list[_Remedy]:
    """The smallest change comes first."""
    remedies = []
    if settings.strand == "both":
        settings = dataclasses.replace(settings, strand="best")
    has_another_strand = settings.alphabet == "nucleotide" and settings.strand != "best"
    best_strand = flag("strand", "best")
    if settings.iupac in ("a", "both"):
        advice = f"there is a real hit if the codes of a do not match; use {flag('iupac_in', 'b')} for those of b alone"
        costs = costs_of(settings.scheme, settings.alphabet, "b", settings.score_step)
        remedies.append(_Remedy(advice, dataclasses.replace(settings, iupac="b", costs=costs)))
    if has_another_strand:
        advice = f"the other strand of b has a real hit; use {best_strand}"
        remedies.append(_Remedy(advice, dataclasses.replace(settings, strand="best")))
    # Local mode needs a similarity, and scores by position that were made for a distance would not suit one.
    if not settings.ends.local and not (settings.score_step and settings.scheme.kind == "distance"):
        flags, local = _in_local_mode(settings)
        remedies.append(_Remedy(f"a part of b does have a real hit; use {flags}", local))
        if has_another_strand:
            advice = f"a part of the other strand of b has a real hit; use {best_strand} and {flags}"
            remedies.append(_Remedy(advice, dataclasses.replace(local, strand="best")))
    return remedies


def _in_local_mode(settings: Settings) -> tuple[str, Settings]:
    """Return the flags for local mode, and the settings that they give."""
    flags = flag("mode", "local")
    scheme = settings.scheme
    if scheme.kind == "distance":  # which local mode refuses
        preset = DEFAULT_PRESETS_FOR_PARTS[settings.alphabet]
        scheme = Scheme.load(preset)
        if settings.chose_scoring:
            flags += f", with {flag('preset', preset)} in place of your scoring"
    costs = costs_of(scheme, settings.alphabet, settings.iupac, settings.score_step)
    return flags, dataclasses.replace(settings, scheme=scheme, costs=costs, ends=LOCAL)


def _finds_a_hit(settings: Settings, pair: Pair) -> bool:
    with contextlib.suppress(InputError), without_notes():
        return not align(settings, pair).evidence.is_at_chance
    return False


def _shares_long_kmers(settings: Settings, pair: Pair) -> bool:
    is_nucleotide = settings.alphabet == "nucleotide"
    seeds = Seeds(encode(pair.a.letters, settings.alphabet), is_nucleotide, settings.bytes_for_seeds)
    strands = [pair.b.letters, reverse_complement(pair.b.letters)] if is_nucleotide else [pair.b.letters]
    return any(seeds.compare(encode(letters, settings.alphabet)) for letters in strands)
