"""The library's way to many pairs."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from nearalign.bands import Bands
from nearalign.batch.ordered import run_in_order
from nearalign.batch.workers import read_jobs, start_workers
from nearalign.errors import InputError
from nearalign.neighborhood import Neighborhood
from nearalign.scoring.scheme import SchemeLike
from nearalign.sequences import Record, SequenceLike, as_record, without_gaps
from nearalign.setting import Setting
from nearalign.values import Values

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
    setting = Setting.choose(list(bare.values()), scheme, Bands.read(pct, within), mode, alphabet, max_memory)
    tasks = [(bare[a], bare[b]) for a, b in given]
    return _results(function, setting, tasks, min(read_jobs(jobs, scheduler), len(tasks)), scheduler)


def _results(
    function: Callable[[Neighborhood], Result],
    setting: Setting,
    tasks: list[tuple[Record, Record]],
    jobs: int,
    scheduler: str | None,
) -> Iterator[Result | InputError]:
    with start_workers(jobs, scheduler) as workers:
        for _, results in run_in_order(functools.partial(_apply, function), setting, tasks, len(tasks), workers):
            try:
                yield from results
            except InputError as error:
                yield error


def _apply(
    function: Callable[[Neighborhood], Result], setting: Setting, pair: tuple[Record, Record]
) -> Iterator[Result]:
    yield function(Neighborhood._of(*pair, setting))
