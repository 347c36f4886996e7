"""The library's way to many pairs."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from nearalign.basics.values import Values
from nearalign.batch.ordered import run_in_order
from nearalign.batch.workers import read_jobs, start_workers
from nearalign.errors import InputError
from nearalign.inputs.settings import Settings
from nearalign.library.neighborhood import Neighborhood
from nearalign.scoring.bands import Bands
from nearalign.scoring.scheme import SchemeLike
from nearalign.sequences.records import Record, SequenceLike, as_record, without_gaps

Result = TypeVar("Result")


def map_pairs(
    function: Callable[[Neighborhood], Result],
    pairs: "Iterable[tuple[SequenceLike, SequenceLike]]",
    scheme: SchemeLike | None = None,
    *,
    pct: Values | None = None,
    within: Values | None = None,
    mode: str = "global",
    alphabet: str | None = None,
    max_memory: int | str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Iterator[Result | InputError]:
    """`function` of each pair's Neighborhood, in order. A pair that cannot be aligned gives its error instead.

    The alphabet is detected once for all pairs. `jobs` or a Dask `scheduler` must be able to pickle `function`.
    """
    given = [(as_record(a, "a"), as_record(b, "b")) for a, b in pairs]
    distinct = list({record: None for pair in given for record in pair})
    bare = dict(zip(distinct, without_gaps(distinct), strict=True))
    if not given:
        return iter(())
    settings = Settings.choose(list(bare.values()), scheme, Bands.read(pct, within), mode, alphabet, max_memory)
    tasks = [(bare[a], bare[b]) for a, b in given]
    return _results(function, settings, tasks, min(read_jobs(jobs, scheduler), len(tasks)), scheduler)


def _results(
    function: Callable[[Neighborhood], Result],
    settings: Settings,
    tasks: list[tuple[Record, Record]],
    jobs: int,
    scheduler: str | None,
) -> Iterator[Result | InputError]:
    with start_workers(jobs, scheduler) as workers:
        for _, results in run_in_order(functools.partial(_apply, function), settings, tasks, len(tasks), workers):
            try:
                yield from results
            except InputError as error:
                yield error


def _apply(
    function: Callable[[Neighborhood], Result], settings: Settings, pair: tuple[Record, Record]
) -> Iterator[Result]:
    yield function(Neighborhood._of(*pair, settings))
