"""This module says in a few words what a variant does, as in "S D614G"."""

from collections.abc import Iterable

from nearalign.output.text.names import cut_short
from nearalign.results.effects import NO_PROTEIN, SEVERITY, UNKNOWN_CHANGE, UNKNOWN_START, Effect, Term

_LONGEST_NAME = 24
_LONGEST_CHANGE = 32
# The change of the protein says the others by itself.
_WORDS = {
    Term.NONE: "untouched",
    Term.OVERLAP: "changed",
    Term.INTRON_VARIANT: "intron",
    Term.INVERSION: "inverted whole",
    Term.CODING_SEQUENCE_VARIANT: "unknown codon",
    Term.STOP_LOST: "stop lost",
    Term.FRAMESHIFT_VARIANT: "frameshift",
    Term.STOP_GAINED: "early stop",
    Term.START_LOST: "start lost",
    Term.SPLICE_DONOR_VARIANT: "splice donor lost",
    Term.SPLICE_ACCEPTOR_VARIANT: "splice acceptor lost",
    Term.TRANSCRIPT_ABLATION: "deleted whole",
}
_WITHOUT_A_CHANGE_TO_SHOW = (None, UNKNOWN_CHANGE, NO_PROTEIN, UNKNOWN_START)


def effects_text(effects: Iterable[Effect]) -> str:
    return "; ".join(map(effect_text, worst_first(effects)))


def worst_first(effects: Iterable[Effect]) -> list[Effect]:
    return sorted(effects, key=lambda effect: -SEVERITY[effect.effect])


def effect_text(effect: Effect) -> str:
    remarks = []
    if effect.effect in _WORDS and effect.protein not in _WITHOUT_A_CHANGE_TO_SHOW:
        remarks.append(_WORDS[effect.effect])
    if effect.worst_effect != effect.effect:
        remarks.append(f"at worst {_words_for(effect.worst_effect)}")
    return short_effect_text(effect) + (f" ({', '.join(remarks)})" if remarks else "")


def short_effect_text(effect: Effect) -> str:
    name = cut_short(effect.feature, _LONGEST_NAME)
    if effect.effect is Term.OVERLAP:
        return f"in {name}"
    if effect.protein is None or effect.protein in _WITHOUT_A_CHANGE_TO_SHOW:
        return f"{name} {_words_for(effect.effect)}"
    return f"{name} {cut_short(effect.protein, _LONGEST_CHANGE)}"


def changes_the_protein(effect: Effect) -> bool:
    return SEVERITY[effect.effect] >= SEVERITY[Term.MISSENSE_VARIANT]


def _words_for(term: Term) -> str:
    return _WORDS.get(term) or term.removesuffix("_variant").replace("_", " ")
