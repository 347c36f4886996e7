"""Everything about a run except its pairs, checked once however many pairs there are."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from nearalign.basics.exact import excerpt
from nearalign.basics.limits import memory_limit
from nearalign.errors import InputError, SchemeError
from nearalign.inputs.alphabet import Alphabet, choose_alphabet
from nearalign.lattice._labels import Ends
from nearalign.scoring.bands import Bands
from nearalign.scoring.costs import Costs, check_letters, costs_of
from nearalign.scoring.presets import DEFAULT_PRESETS
from nearalign.scoring.scheme import USE_A_SIMILARITY, Scheme, SchemeLike
from nearalign.sequences.records import Record


@dataclass(frozen=True)
class Settings:
    scheme: Scheme
    alphabet: Alphabet
    costs: Costs
    ends: Ends
    bands: Bands
    max_memory: int | None  # None leaves it to the process that does the work

    @classmethod
    def choose(
        cls,
        records: list[Record],
        scheme: SchemeLike | None,
        bands: Bands,
        mode: str = "global",
        alphabet: str | None = None,
        max_memory: int | str | None = None,
        **changes: Any,
    ) -> "Settings":
        """Without a scheme, the records' alphabet picks the preset. `changes` are made to the scheme."""
        if mode not in ("global", "local"):
            raise InputError(f"the mode is {excerpt(mode)}; use global or local")
        if scheme is None:
            found = choose_alphabet(records, "", None, alphabet)
            scheme = Scheme.load(DEFAULT_PRESETS[found])
        else:
            scheme = scheme if isinstance(scheme, Scheme) else Scheme.load(scheme)
            found = choose_alphabet(records, scheme.name, scheme.alphabet, alphabet)
        if mode == "local" and scheme.kind == "distance":
            raise SchemeError(
                f"in local mode, the least distance comes from aligning almost nothing, and {scheme.name} is a "
                f"distance; {USE_A_SIMILARITY}"
            )
        if changes:
            scheme = scheme.replace(**changes)
        if scheme.matrix is not None:
            check_letters(records, scheme.matrix, found)
        ends = Ends.LOCAL if mode == "local" else Ends[scheme.end_gaps.upper()]
        memory = None if max_memory is None else memory_limit(max_memory)
        return cls(scheme, found, costs_of(scheme, found), ends, bands, memory)

    def with_scheme(self, **changes: Any) -> "Settings":
        scheme = self.scheme.replace(**changes)
        ends = Ends.LOCAL if self.ends == Ends.LOCAL else Ends[scheme.end_gaps.upper()]
        return dataclasses.replace(self, scheme=scheme, costs=costs_of(scheme, self.alphabet), ends=ends)

    def with_bands(self, bands: Bands) -> "Settings":
        return dataclasses.replace(self, bands=bands)

    def shared_by(self, processes: int) -> "Settings":
        """The settings for one of several processes on this machine."""
        return dataclasses.replace(self, max_memory=max(1, memory_limit(self.max_memory) // processes))
