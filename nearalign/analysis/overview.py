"""This module asks every question of one pair, for the page of `report`."""

import contextlib
import dataclasses
from collections.abc import Iterator

from nearalign.analysis.alternatives import FindAlternatives
from nearalign.analysis.confidence import Probabilities
from nearalign.analysis.counts import location_of
from nearalign.analysis.sites import sites_of
from nearalign.core.alignment import BareAlignment
from nearalign.core.feedback import flag, note
from nearalign.core.pair import KnownRows
from nearalign.engine.runtime._budget import Claim
from nearalign.engine.runtime.refusals import needing_memory
from nearalign.engine.search.pair import PairSearch
from nearalign.errors import MemoryLimitError
from nearalign.inputs.known.placing import known_alignment
from nearalign.results.alignments import bare_alignment
from nearalign.results.confidence import ConfidenceResult
from nearalign.results.overview import JudgedAlternative, JudgedKnown, Overview
from nearalign.scoring.bands import Bands
from nearalign.scoring.temperature import Temperature

_SECONDS_FOR_COUNTS = 1.5
_ALTERNATIVES = 10
# The page is put together as text, which is copied several times.
_PAGE_BYTES_OF_A_LETTER = 12
_PAGE_BYTES_OF_A_LIKELY_PAIR = 200


@dataclasses.dataclass(frozen=True)
class AskEverything:
    known_rows: list[KnownRows]
    temperature: Temperature

    def __call__(self, search: PairSearch) -> Iterator[Overview]:
        yield _overview_of(search, self.known_rows, self.temperature)


def _overview_of(search: PairSearch, known_rows: list[KnownRows], temperature: Temperature) -> Overview:
    settings = search.settings
    known = [known_alignment(settings, search.pair._replace(known=rows)) for rows in known_rows]
    sites = sites_of(search, max_excess=0, for_report=settings.scheme.is_for_genes)
    probabilities = Probabilities(search, temperature)
    judge = _Judge(search, probabilities)
    best = judge.of(None)
    consensus = judge.of(None, of_consensus=True)
    judged_known = [(each, judge.of(each)) for each in known if each]
    alternatives = _alternatives(search, judge)
    if settings.bands.is_given:
        bands = settings.bands
        search.warn_if_slow()
    else:
        bands = _quick_bands(search)
    return Overview(
        pair=search.pair,
        settings=dataclasses.replace(settings, bands=bands),
        optimum=search.optimum,
        rows=search.band_counts(bands),
        rank_1=search.evidence,
        optimal=search.ranking.count(0),
        sites=sites,
        best=best,
        consensus=consensus,
        known=[JudgedKnown(location_of(search, each, bands), confidence) for each, confidence in judged_known],
        alternatives=alternatives,
    )


class _Judge:
    """The page holds all its alignments at once, so the rows of each keep their claim on the memory."""

    def __init__(self, search: PairSearch, probabilities: Probabilities) -> None:
        self._search = search
        self._probabilities = probabilities
        self._claims: list[Claim] = []

    def of(self, alignment: BareAlignment | None, of_consensus: bool = False) -> ConfidenceResult:
        result = self._probabilities.of(alignment, of_consensus)
        size = self._search.bytes_of_rows(len(result.rows))
        if not self._claims:
            letters = len(self._search.letters_a) + len(self._search.letters_b)
            size += _PAGE_BYTES_OF_A_LETTER * letters + _PAGE_BYTES_OF_A_LIKELY_PAIR * len(result.likely_pairs)
        with needing_memory(self._search.budget, "for the page"):
            self._claims.append(self._search.budget.claim(size))
        return result


def _alternatives(search: PairSearch, judge: _Judge) -> list[JudgedAlternative]:
    question = FindAlternatives.read(_ALTERNATIVES, None, search.settings.ends)
    max_excess = search.max_excess if search.bands.is_given else None
    judged = []
    try:
        for page in question.among(search, max_excess):
            for alternative in page.alternatives():
                confidence = judge.of(bare_alignment(alternative, search.pair))
                judged.append(JudgedAlternative(alternative, confidence))
    except MemoryLimitError:
        note(f"the alternatives stop early, for lack of memory; raise {flag('max_memory')}")
    return judged


def _quick_bands(search: PairSearch) -> Bands:
    """Return the default bands, narrowed until they are quick to count, and fit in memory."""
    max_excess = search.max_excess
    if search.may_be_slow:
        with contextlib.suppress(MemoryLimitError):
            forecast = search.networks.forecast(max_excess)
            max_excess = min(max_excess, forecast.max_excess_for(_SECONDS_FOR_COUNTS))
    while True:
        bands = _bands_up_to(search, max_excess)
        try:
            search.band_counts(bands)
            break
        except MemoryLimitError:
            if max_excess == 0:
                raise
            max_excess //= 3
    if bands.widest_label != search.bands.widest_label:
        note(
            f"counting the alignments within {search.bands.widest_label} of the optimum would take long, so the counts "
            f"stop at {bands.widest_label}; for all of them, give {flag('pct', '0..5')}"
        )
    return bands


def _bands_up_to(search: PairSearch, max_excess: int) -> Bands:
    """Return the default percentages that are narrow enough. If that is only 0%, five even steps of score."""
    percentages = [width for width in search.bands.values if search.scale.max_excess(True, width) <= max_excess]
    if len(percentages) > 1:
        return Bands(relative=True, values=tuple(percentages))
    amounts = {search.scale.in_score_units(max_excess * step // 5) for step in range(6)}
    return Bands(relative=False, values=tuple(sorted(amounts)))
