"""Every alignment of two sequences near the optimum."""

from collections.abc import Iterator, Sequence

from nearalign.basics.feedback import listener, note
from nearalign.basics.limits import memory_limit
from nearalign.basics.values import Values
from nearalign.errors import NoAlignmentError
from nearalign.inputs.route import Route, find_route
from nearalign.inputs.settings import Settings
from nearalign.lattice._labels import Ends
from nearalign.lattice._spell import Speller
from nearalign.lattice.lattice import Lattice
from nearalign.library.ranked import Ranked
from nearalign.library.support import Support
from nearalign.network._walk import Walk
from nearalign.results.alignments import Alignment, Location
from nearalign.runtime._meter import Meter
from nearalign.scoring.bands import ZERO_OPTIMUM, Bands, CostScale
from nearalign.scoring.costs import encode
from nearalign.scoring.scheme import Scheme, SchemeLike
from nearalign.search.ranking import Ranking
from nearalign.sequences.records import Record, SequenceLike, as_record, without_gaps


class Neighborhood(Ranked[Alignment]):
    """Every alignment of `a` and `b` within `pct` percent, or `within` an amount, of the optimal score.

    `scheme` is a preset's name, a YAML file or a Scheme; the default follows the alphabet. `pct` and `within` take one
    band or several, and the default is 0..5 percent. Only the optimum is computed here; the rest follows on demand.
    """

    def __init__(
        self,
        a: SequenceLike,
        b: SequenceLike,
        scheme: SchemeLike | None = None,
        *,
        pct: Values | None = None,
        within: Values | None = None,
        mode: str = "global",
        alphabet: str | None = None,
        max_memory: int | str | None = None,
    ) -> None:
        records = without_gaps([as_record(a, "a"), as_record(b, "b")])
        self._label(
            records[0],
            records[1],
            Settings.choose(records, scheme, Bands.read(pct, within), mode, alphabet, max_memory),
        )
        if self._scale.makes_alike(self._bands):
            note(ZERO_OPTIMUM)

    @classmethod
    def _of(cls, a: Record, b: Record, settings: Settings) -> "Neighborhood":
        """For records that `settings` was chosen for."""
        near = cls.__new__(cls)
        near._label(a, b, settings)
        return near

    @property
    def scheme(self) -> Scheme:
        return self._settings.scheme

    @property
    def alphabet(self) -> str:
        """Either "nucleotide" or "protein"."""
        return self._settings.alphabet

    def locate(self, row_a: SequenceLike, row_b: SequenceLike) -> Location:
        """Where the alignment with these two gapped rows falls. Nothing is listed."""
        depth = self._depth_of(self._route(row_a, row_b))
        place = self._scale.place(self._bands, depth)
        if depth > self._ranking.depth:
            return Location(*place, better=None, tied=None)
        up_to = self._ranking.count(depth)
        better = self._ranking.count(depth - 1)
        return Location(*place, better=better, tied=up_to - better)

    def support(self, row_a: "SequenceLike | None" = None, row_b: "SequenceLike | None" = None) -> Support:
        """How far the widest band agrees with each column of rank 1, or of the alignment with these two rows."""
        if (row_a is None) != (row_b is None):
            raise TypeError("give both rows of the known alignment, or neither")
        known = None if row_a is None or row_b is None else self._route(row_a, row_b)
        return Support(self.a, self.b, self._best_route(), known, self._ranking, self._scale, self._bands)

    def __repr__(self) -> str:
        band = self._bands.widest_label
        return f"<Neighborhood of {self.a.name} and {self.b.name} under {self.scheme.name}, within {band}>"

    def _label(self, a: Record, b: Record, settings: Settings) -> None:
        self.a, self.b, self._settings, self._bands = a, b, settings, settings.bands
        if settings.ends == Ends.FORBID and (len(a.letters) == 1) != (len(b.letters) == 1):
            raise NoAlignmentError(
                f"{(a if len(a.letters) == 1 else b).name} has one letter, so every alignment has an end gap, "
                "which the scheme forbids; use --end-gaps charge"
            )
        costs = settings.costs
        self._codes = encode(a.letters, settings.alphabet), encode(b.letters, settings.alphabet)
        meter = Meter(settings.max_memory or memory_limit(None), listener().progress)
        lattice = Lattice(
            *self._codes,
            costs,
            settings.ends,
            meter,
            lambda best_cost: CostScale(costs.unit, costs.sign, best_cost).widest_depth(settings.bands),
        )
        self._scale = CostScale(costs.unit, costs.sign, lattice.best_cost)
        self._ranking = Ranking(lattice.trace, self._scale.widest_depth(self._bands), self._scale, meter)

    def _speller(self, walk: Walk) -> Speller:
        return Speller(walk, self.a.letters.encode(), self.b.letters.encode(), *self._codes)

    def _spell(self, walk: Walk, indexes: Sequence[int]) -> Iterator[Alignment]:
        speller = self._speller(walk)
        last_depth, place = 0, self._scale.place(self._bands, 0)
        for index in indexes:
            depth, values = speller.next_alignment()
            if depth != last_depth:
                last_depth, place = depth, self._scale.place(self._bands, depth)
            score, excess, pct, band = place
            yield Alignment(self.a, self.b, index + 1, score, excess, pct, band, *values)

    def _route(self, row_a: SequenceLike, row_b: SequenceLike) -> Route:
        rows = as_record(row_a, "row_a").letters, as_record(row_b, "row_b").letters
        return find_route(*rows, self.a, self.b, self._settings.alphabet, self._settings.ends)

    def _best_route(self) -> Route:
        return self[0]._route()

    def _depth_of(self, route: Route) -> int:
        return route.cost(self._settings.costs, self._settings.alphabet, self._settings.ends) - self._scale.best_cost
