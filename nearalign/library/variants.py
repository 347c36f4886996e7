"""This module finds what differs between some reads and their references."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

from nearalign.analysis.variants.sample_tally import Requests
from nearalign.batch.start import read_jobs, start_workers
from nearalign.core.feedback import note
from nearalign.core.numbers import Number
from nearalign.core.records import Record, SequenceLike, as_record, is_like_a_file_name
from nearalign.core.workspace import Workspace
from nearalign.errors import InputError
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.prepare_sample import Counting, UnusableReads, prepare_sample
from nearalign.inputs.read_sets import Grouping
from nearalign.library.sample_results import sample_results
from nearalign.library.sample_variants import SampleVariants
from nearalign.results.samples import SomeReads
from nearalign.scoring.bands import OPTIMAL_ONLY
from nearalign.scoring.scheme import SchemeLike
from nearalign.settings import Choices

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from nearalign.readers.source import File

Sequences: TypeAlias = "SequenceLike | os.PathLike[str] | Iterable[SequenceLike] | Iterable[os.PathLike[str]]"
AnnotationLike: TypeAlias = "File | SeqRecord | Record | list[SeqRecord] | list[Record]"


def variants(
    references: Sequences,
    reads: Sequences,
    scheme: SchemeLike | None = None,
    *,
    regions: str | Iterable[str] = (),
    min_share: Number | None = None,
    alleles: bool = False,
    per_read: bool = False,
    mode: str | None = None,
    free_ends: str | Iterable[str] | None = None,
    circular: bool = False,
    strand: str | None = None,
    iupac: bool = False,
    iupac_in: str | None = None,
    max_evalue: Number | None = None,
    min_identity: Number | None = None,
    max_memory: int | str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    min_depth: Number | None = None,
    assemblies: bool = False,
    per_file: bool = False,
    mates: bool = False,
    min_quality: Number | None = None,
    annotation: AnnotationLike | None = None,
    genetic_code: int | str | None = None,
) -> SampleVariants:
    """Find what differs between some reads and their references, whichever of the optimal alignments is taken.

    Each variant has the whole stretch in which it could lie. Each read goes to the reference that it fits best, and
    only the aligned reads count. It is for nucleotides.

    Parameters
    ----------
    references, reads : sequence, Path, or list of either
        A sequence is a str of letters, a Seq, a SeqRecord or a Record. A file must be given as a pathlib.Path, and is
        streamed. A read can be one of a million.
    scheme : str, path or Scheme, default "long-gaps"
        How to score, as in Neighborhood.
    regions : str or list of str, optional
        Count only the variants that could lie in one of these. Each is "FROM..TO" or "NAME:FROM..TO".
    min_share : number, optional
        Count only the variants that at least this share of the reads have, such as 0.05.
    alleles, per_read : bool, default False
        Whether the result should have these tables too. They take memory.
    mode : {"local", "fit", "overlap", "global"}, default "local"
        How a read lies on its reference, as in Neighborhood.
    free_ends, circular, iupac, iupac_in : optional
        As in Neighborhood. The reference is a, and the read is b.
    strand : {"best", "plus", "minus"}, default "best"
        The strand of each read.
    max_evalue : number, default 0.001
        A read with a larger E-value is unaligned.
    min_identity : number, optional
        A read with less identity, in percent, is unaligned.
    max_memory, jobs, scheduler : optional
        Where to do the work, and in how much memory, as in map_pairs.
    min_depth : int, default 1
        A letter with less depth is not covered, and has no variant.
    assemblies : bool, default False
        Whether each read is a whole molecule, such as a plasmid or a genome. It is then a sample of its own, and each
        row starts with the field `sample`.
    per_file : bool, default False
        Whether each file of reads is a sample of its own. Each row then starts with the field `sample`.
    mates : bool, default False
        Whether the files of reads are R1, R2, R1, R2 and so on. The two mates of a fragment then count once.
    min_quality : int, optional
        A base with a lower Phred quality is read as N. The default is 20 for a Sanger trace, and otherwise 0.
    annotation : str, path, SeqRecord or list of SeqRecord, optional
        The features of the references, as a file of GFF3, GenBank, EMBL, SnapGene or BED, or as records that have them.
        There is then a row for each variant and feature. It has the further fields `feature`, `effect`, `protein` and
        `worst_effect`.
    genetic_code : int or str, default 1
        That of the genes that do not state their own, by NCBI's number or name.

    Returns
    -------
    SampleVariants
        A sequence with a row for each variant. It also has the `counts` of the reads, and a `summary`.

    Raises
    ------
    InputError
        If a reference, a file or an argument cannot be used. A read that cannot be used is counted as unaligned, and is
        named in a warning of the "nearalign" logger. With `per_file`, so is a file that cannot be read.
    MemoryLimitError
        If a read or the tally needs more than `max_memory`.

    Examples
    --------
    One of three Gs is deleted, in one of two reads.

    >>> reference = "ACTTGCATCAAGCTCAGGGTCATTCGAGCCATAG"
    >>> (found,) = variants(reference, [reference, reference.replace("GGG", "GG")])
    >>> found.start, found.end, found.ref, found.alt, found.share
    (17, 19, 'GGG', 'GG', Fraction(1, 2))

    A plasmid is the same wherever its assembly starts.

    >>> clone = reference[20:] + reference[:20]
    >>> variants(reference, clone, circular=True, assemblies=True).summary[0].verdict
    'identical'
    """
    cores = read_jobs(jobs, scheduler)
    choices = Choices(
        bands=OPTIMAL_ONLY,
        scheme=scheme,
        mode=mode,
        max_memory=max_memory,
        free_ends=free_ends,
        strand=strand,
        iupac=iupac,
        iupac_in=iupac_in,
        genetic_code=genetic_code,
        circular=circular,
        max_evalue=max_evalue,
        min_identity=min_identity,
        workspace=Workspace(),
    )
    grouping = Grouping(per_file, mates, assemblies, needs_names=per_read or assemblies)
    given = _files_or_records(references, "reference"), _files_or_records(reads, "read")
    pairing = Pairing.of_a_sample(*given, grouping, max_memory=max_memory)
    regions = [regions] if isinstance(regions, str) else regions
    counting = Counting(regions, min_share, min_depth, min_quality, _file_or_maps(annotation))
    sample = prepare_sample(pairing, choices, grouping, counting)

    some_reads: list[SomeReads] = []
    take_reads = some_reads.append if per_read else None
    requests = Requests(alleles=alleles, effects=annotation is not None, keeps_results=True, take_reads=take_reads)
    unusable = UnusableReads()
    with start_workers(min(cores, len(sample.reads)), scheduler) as workers:
        results = list(sample_results(sample, requests, workers, unusable))
    for problem in sample.problems(unusable):
        note(problem)
    return SampleVariants(sample, results, alleles, some_reads if per_read else None)


def _file_or_maps(annotation: AnnotationLike | None) -> File | list[Record] | None:
    if annotation is None or isinstance(annotation, str | os.PathLike):
        return annotation
    maps = annotation if isinstance(annotation, list | tuple) else [annotation]
    return [as_record(each, "annotation") for each in maps]


def _files_or_records(given: Sequences, noun: str) -> list[File] | list[Record]:
    """A sequence without a name is called by the noun and its number."""
    from Bio.Seq import MutableSeq, Seq
    from Bio.SeqRecord import SeqRecord

    is_one = isinstance(given, str | Seq | MutableSeq | SeqRecord | Record | os.PathLike)
    items: list[Any] = [given] if is_one or not isinstance(given, Iterable) else list(given)
    if not items:
        raise InputError(f"there is no {noun}; give at least one")
    files: list[File] = [item for item in items if isinstance(item, os.PathLike)]
    if len(files) == len(items):
        return files
    if files:
        raise TypeError(f"give the {noun}s as files or as sequences, not as both")
    if all(map(is_like_a_file_name, items)):
        raise InputError(f"a str is taken for the letters of a {noun}; for a file, give pathlib.Path({items[0]!r})")
    return [as_record(item, noun if is_one else f"{noun}{number}") for number, item in enumerate(items, 1)]
