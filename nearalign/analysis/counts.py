"""This module counts how many alignments lie in each band, and how many beat a known one."""

from collections.abc import Iterator, Sequence

from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag, note
from nearalign.engine.search.pair import PairSearch
from nearalign.engine.search.summaries import Needs, QuickQuestion
from nearalign.errors import LimitError, MemoryLimitError
from nearalign.inputs.known.placing import known_alignment
from nearalign.results.counts import BandCount, BandWithIdentities, LocatedRow, Location
from nearalign.results.pair import PairResult
from nearalign.scoring.bands import Bands
from nearalign.scoring.identity import IdentityRange
from nearalign.settings import Settings

_PASSES_WITH_IDENTITIES = 7  # they take about as long as so many counts


class CountBands(QuickQuestion):
    def __call__(self, search: PairSearch) -> Iterator[PairResult[BandCount]]:
        yield PairResult(search.pair, search.settings, search.optimum, counts_with_advice(search))

    def needs(self, settings: Settings) -> Needs:
        return Needs(settings.bands, counts=True)


def counts_with_advice(search: PairSearch, bands: Bands | None = None) -> Sequence[BandCount]:
    """Count in some bands, by default the search's own. If that is slow or does not fit, advise rounding."""
    search.warn_if_slow(max_excess=search.scale.max_excess_of_widest(bands) if bands else None, can_round=True)
    try:
        return search.band_counts(bands)
    except MemoryLimitError as error:
        raise search.with_advice_to_round(error) from None


def count_with_identities(search: PairSearch) -> Iterator[PairResult[BandWithIdentities]]:
    search.warn_if_slow(_PASSES_WITH_IDENTITIES)
    rows = [
        BandWithIdentities(*counted, *identities)
        for counted, identities in zip(search.band_counts(), identities_by_band(search), strict=True)
    ]
    yield PairResult(search.pair, search.settings, search.optimum, rows)


def identities_by_band(search: PairSearch) -> list[IdentityRange]:
    return search.identity_ranges([edge.max_excess for edge in search.scale.edges(search.bands)])


def identities_for_a_report(search: PairSearch) -> IdentityRange | None:
    """Return those of the optimal alignments. A report does without them if memory runs out."""
    try:
        return search.optimal_identities()
    except LimitError:
        note(
            f"{search.pair.names}: there is no memory to find the range of the identity, so only that of the best "
            f"alignment is shown; raise {flag('max_memory')}",
            "no range of the identity",
        )
        return None


def locate_known(search: PairSearch) -> Iterator[PairResult[LocatedRow]]:
    settings = search.settings
    known = known_alignment(settings, search.pair)
    assert known is not None
    row = LocatedRow(search.optimum, location_of(search, known, settings.bands))
    yield PairResult(search.pair, settings, search.optimum, [row])


def location_of(search: PairSearch, alignment: BareAlignment, bands: Bands) -> Location:
    """Outside the widest band nothing is counted, since that could take very long."""
    excess = search.excess_of(alignment)
    place = search.scale.place(bands, excess)
    better = None
    tied = None
    if place.band is not None:
        search.warn_if_slow(max_excess=excess)
        at_least_as_good = search.ranking.count(excess)
        better = search.ranking.count(excess - 1)
        tied = at_least_as_good - better
    return Location(place.score, place.excess, place.pct, place.band, better=better, tied=tied)
