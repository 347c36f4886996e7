"""This is the library's way to many pairs."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from nearalign.batch.ordered import run_on_pairs
from nearalign.batch.start import read_jobs, start_workers
from nearalign.core.constraints import PairsLike
from nearalign.core.feedback import Listener, listening
from nearalign.core.numbers import Number
from nearalign.core.pair import Pair
from nearalign.core.records import SequenceLike
from nearalign.core.values import Values
from nearalign.errors import InputError
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.prepare import prepare
from nearalign.inputs.workload import Workload
from nearalign.library.arguments import open_search
from nearalign.library.neighborhood import Neighborhood
from nearalign.scoring.bands import Bands
from nearalign.scoring.scheme import SchemeLike
from nearalign.settings import Choices, Settings

Result = TypeVar("Result")


def map_pairs(
    function: Callable[[Neighborhood], Result],
    pairs: Iterable[tuple[SequenceLike, SequenceLike]],
    scheme: SchemeLike | None = None,
    *,
    pct: Values | None = None,
    within: Values | None = None,
    mode: str | None = None,
    alphabet: str | None = None,
    max_memory: int | str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    free_ends: str | Iterable[str] | None = None,
    strand: str | None = None,
    iupac: bool = False,
    ties: str | None = None,
    genetic_code: int | str | None = None,
    circular: bool = False,
    max_evalue: Number | None = None,
    min_identity: Number | None = None,
    iupac_in: str | None = None,
    score_step: Number | None = None,
    model: str | os.PathLike[str] | None = None,
    force: PairsLike | None = None,
    forbid: PairsLike | None = None,
    identity: str | None = None,
    digits: int | None = None,
) -> Iterator[Result | InputError]:
    """Apply a function to the Neighborhood of each of many pairs, on one core, on several, or on a cluster.

    Parameters
    ----------
    function : callable
        Takes a Neighborhood. With `jobs` or `scheduler`, it and its results are pickled; lambdas work too.
    pairs : iterable of (a, b)
        The sequences, each a str, Seq, SeqRecord or Record.
    scheme, mode, free_ends, iupac, iupac_in, ties, genetic_code, circular : optional
        How the pairs are scored and aligned, as in Neighborhood.
    max_evalue, min_identity, identity : optional
        The filters of Neighborhood. A pair that fails one yields a NoAlignmentError.
    pct, within : optional
        The bands, as in Neighborhood. The default is 0 to 5 percent.
    digits : int, optional
        To how many digits the counts are rounded, as in Neighborhood.
    alphabet : {"nucleotide", "protein"}, optional
        By default it is detected, once for all the pairs.
    strand : {"plus", "minus", "best", "both"}, default "plus"
        The strand of b. With "both", each pair gives two results, and plus comes first.
    max_memory : int or str, optional
        The most memory for the work, as bytes or as a size such as "4G". The `jobs` share it.
    jobs : int, default 1
        The number of cores to use. 0 is all of them.
    scheduler : str, optional
        The address of a Dask scheduler, such as "tcp://HOST:8786", in place of `jobs`.
    score_step, model : optional
        For the scheme "esm2", as in Neighborhood. Each protein is embedded once, here, before the first result.
    force, forbid : optional
        Pairs of letters that every alignment has, or that none has, as in Neighborhood. They hold for each pair.

    Yields
    ------
    object or InputError
        What `function` returns, in the order of the pairs. A pair that cannot be aligned yields its error, and the
        other pairs go on. Any other exception from `function` is raised in its turn.

    Raises
    ------
    InputError
        At once, if an argument cannot be used.
    NearalignError
        If a worker or the cluster is lost.

    Examples
    --------
    >>> pairs = [("ACGTTTGA", "ACGTTGA"), ("ACGTTTGA", "ACGTTTGA")]
    >>> list(map_pairs(lambda near: near.count, pairs, "blastn", within=0))
    [3, 1]
    """
    pairing = Pairing.of_objects(pairs)
    if not pairing.size:
        return iter(())
    cores = read_jobs(jobs, scheduler)
    choices = Choices(
        bands=Bands.read(pct, within),
        scheme=scheme,
        mode=mode,
        alphabet=alphabet,
        max_memory=max_memory,
        free_ends=free_ends,
        strand=strand,
        iupac=iupac,
        iupac_in=iupac_in,
        ties=ties,
        genetic_code=genetic_code,
        circular=circular,
        max_evalue=max_evalue,
        min_identity=min_identity,
        score_step=score_step,
        model=model,
        force=force,
        forbid=forbid,
        identity=identity,
        digits=digits,
        cores=cores,
    )
    workload = prepare(pairing, choices)
    processes = min(cores, workload.size)
    return _results(function, workload, processes, scheduler)


def _results(
    function: Callable[[Neighborhood], Result], workload: Workload, processes: int, scheduler: str | None
) -> Iterator[Result | InputError]:
    job = functools.partial(_apply, function)
    once_for_the_run = _OnceForEachTopic()
    with start_workers(processes, scheduler) as workers:
        for _, results in run_on_pairs(job, workload, workers):
            try:
                with listening(once_for_the_run):
                    (result,) = results
            except InputError as error:
                yield error
            else:
                yield result


class _OnceForEachTopic(Listener):
    def __init__(self) -> None:
        self._topics: set[str] = set()

    def wants_note(self, topic: str) -> bool:
        return topic not in self._topics

    def note(self, message: str, topic: str | None) -> None:
        if (topic or message) not in self._topics:
            self._topics.add(topic or message)
            super().note(message, topic)


def _apply(function: Callable[[Neighborhood], Result], settings: Settings, pair: Pair) -> Iterator[Result]:
    yield function(Neighborhood.of_search(open_search(settings, pair)))
