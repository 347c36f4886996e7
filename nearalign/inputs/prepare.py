"""The one door: every command and library call has its pairs and its choices checked here."""

from collections.abc import Iterator
from dataclasses import dataclass

from nearalign.basics.exact import excerpt
from nearalign.basics.feedback import flag
from nearalign.basics.limits import memory_limit
from nearalign.errors import InputError, SchemeError
from nearalign.inputs.alphabet import choose_alphabet
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.settings import Choices, Settings
from nearalign.scoring.costs import check_letters, costs_of
from nearalign.scoring.ends import LOCAL, Ends
from nearalign.scoring.presets import DEFAULT_PRESETS
from nearalign.scoring.scheme import Scheme, use_a_similarity
from nearalign.sequences.pair import Pair


@dataclass(frozen=True)
class Workload:
    """A lazy series of pairs, and the settings for all of them."""

    pairing: Pairing
    settings: Settings

    @property
    def size(self) -> int:
        return self.pairing.size

    def __iter__(self) -> Iterator[Pair]:
        for a, b, known in self.pairing:
            try:
                yield Pair(a, b, known=known.rows_for(a, b) if known else None)
            except InputError as error:
                yield Pair(a, b, problem=error)


def prepare(pairing: Pairing, choices: Choices) -> Workload:
    """Without a scheme, the records' alphabet picks the preset."""
    records = pairing.records
    if choices.mode not in (None, "global", "local"):
        raise InputError(f"{flag('mode')} is {excerpt(choices.mode)}; use global or local")
    if choices.scheme is None:
        alphabet = choose_alphabet(records, "", None, choices.alphabet)
        scheme = Scheme.load(DEFAULT_PRESETS[alphabet])
    else:
        scheme = choices.scheme if isinstance(choices.scheme, Scheme) else Scheme.load(choices.scheme)
        alphabet = choose_alphabet(records, scheme.name, scheme.alphabet, choices.alphabet)
    if choices.mode == "local" and scheme.kind == "distance":
        raise SchemeError(
            f"in local mode, the least distance comes from aligning almost nothing, and {scheme.name} is a "
            f"distance; {use_a_similarity()}"
        )
    if choices.changes:
        scheme = scheme.replace(**choices.changes)
    if scheme.matrix is not None:
        check_letters(records, scheme.matrix, alphabet)
    ends = LOCAL if choices.mode == "local" else Ends.all_alike(scheme.end_gaps)
    memory = None if choices.max_memory is None else memory_limit(choices.max_memory)
    return Workload(pairing, Settings(scheme, alphabet, costs_of(scheme, alphabet), ends, choices.bands, memory))
