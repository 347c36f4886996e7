"""What is timed, for nearalign and its peers. Each function prepares, and returns the work.

Imports are local, so that a process holds only the tool that it measures. Answers are comparable between tools.
"""

import contextlib
import itertools
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

Work: TypeAlias = Callable[[], object]

PAPERS_PAIR = [Path(__file__).parent.parent / "data" / f"chicken_{name}.fa" for name in ("beta", "alpha")]
_WARM_UP = {"confidence": [], "variants": [], "sweep": ["--exact", "--gap-open", "1..2", "--gap-extend", "1..2"]}


def _letters(files: Sequence[Path]) -> list[str]:
    records = [record for file in files for record in file.read_text().split(">")[1:]]
    return ["".join(record.split("\n")[1:]).upper() for record in records]


def _nearalign(files: Sequence[Path], preset: str, changes: dict[str, Any], **bands: object) -> Callable[[], Any]:
    from nearalign import Neighborhood, Scheme

    (a, b) = _letters(files)
    scheme = Scheme.load(preset).replace(end_gaps="charge", **changes)
    return lambda: Neighborhood(a, b, scheme, **bands)


def optimum(files: Sequence[Path]) -> Work:
    near = _nearalign(files, "fitch-smith", {}, pct=0)
    return lambda: near().optimum


def counts(
    files: Sequence[Path], answer: str, preset: str = "fitch-smith", changes: Any = None, **bands: object
) -> Work:
    """`answer` is "optimum" or "count", whichever the peer can confirm."""
    make = _nearalign(files, preset, changes or {}, **bands)

    def work() -> object:
        near = make()
        found = near.counts()
        return near.optimum if answer == "optimum" else found[0]

    return work


def identities(files: Sequence[Path], preset: str, **bands: object) -> Work:
    make = _nearalign(files, preset, {}, **bands)

    def work() -> object:
        near = make()
        near.identities()
        return near.optimum

    return work


def counts_in_the_whole_matrix(files: Sequence[Path], preset: str) -> Work:
    """Corridors and strips are turned off for every preset, since a scheme with codons has none."""
    from nearalign.engine.bounds import corridors, strips

    corridors.CELLS_WORTH_A_CORRIDOR = strips.CELLS_WORTH_A_STRIP = sys.maxsize
    near = _nearalign(files, preset, {}, within=0)

    def work() -> None:
        near().counts()

    return work


def _run(*words: object, with_notes: bool = False) -> None:
    from nearalign.cli.app import main

    try:
        main([*map(str, words), *([] if with_notes else ["--quiet"])])
    except SystemExit as ending:
        if ending.code:
            raise RuntimeError(f"nearalign {words[0]} failed") from None


def command(name: str, *arguments: object, with_notes: bool = False, format_name: str = "tsv") -> Work:
    """A whole command in this process: it reads the files, and writes to the null device."""
    # A tiny run imports what the command needs, as the peers' imports are not timed either.
    scoring = [] if name == "variants" else ["--preset", "blosum62"]
    _run(name, *PAPERS_PAIR, *scoring, *_WARM_UP.get(name, ["--pct", 0]), "-f", "tsv", "-o", os.devnull)
    output = "--format", format_name, "-o", os.devnull
    return lambda: _run(name, *arguments, *output, with_notes=with_notes)


def trust(alignment: Path) -> Work:
    _run("trust", PAPERS_PAIR[0].with_name("family.afa"), "-o", os.devnull)
    return lambda: _run("trust", alignment, "-o", os.devnull)


def tcs(alignment: Path) -> Work:
    os.chdir(alignment.parent)  # T-Coffee writes its result there
    return process("t_coffee", "-infile", alignment, "-evaluate", "-output", "sp_ascii", "-n_core", 1, "-quiet")


def page(files: Sequence[Path], folder: Path) -> Work:
    output = "-o", folder / "page.html"
    _run("report", *PAPERS_PAIR, *output)
    return lambda: _run("report", *files, *output)


def process(*arguments: object) -> Work:
    def work() -> None:
        subprocess.run(list(map(str, arguments)), check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    return work


def whole_program(*words: object) -> Work:
    """It starts the copy of nearalign that this process would import."""
    import nearalign

    os.environ["PYTHONPATH"] = str(Path(nearalign.__file__).parent.parent)
    return process(sys.executable, "-P", "-m", "nearalign", *words)


def parasail_optimum(files: Sequence[Path]) -> Work:
    import parasail

    a, b = _letters(files)
    # fitch-smith, doubled to make it whole.
    matrix = parasail.matrix_create("".join(sorted(set(a + b))), 0, -2)
    return lambda: -parasail.nw_scan_32(a, b, 7, 2, matrix).score / 2


def parasail_tracebacks(files: Sequence[Path]) -> Work:
    """Every pair of proteins, with one profile for each."""
    import parasail

    proteins = _letters(files)

    def work() -> None:
        for index, a in enumerate(proteins):
            profile = parasail.profile_create_16(a, parasail.blosum62)
            for b in proteins[index + 1 :]:
                parasail.nw_trace_scan_profile_16(profile, b, 12, 1)

    return work


def parasail_primers(files: Sequence[Path]) -> Work:
    import parasail

    genome, *primers = _letters(files)
    strands = _on_both_strands(primers)
    matrix = parasail.matrix_create("ACGT", 0, -2)

    def work() -> None:
        for primer in strands:
            parasail.sg_dx_trace_scan_16(primer, genome, 7, 2, matrix)

    return work


def _on_both_strands(primers: list[str]) -> list[str]:
    return primers + [primer[::-1].translate(str.maketrans("ACGT", "TGCA")) for primer in primers]


def edlib_primers(files: Sequence[Path]) -> Work:
    import edlib

    genome, *primers = _letters(files)
    strands = _on_both_strands(primers)

    def work() -> None:
        for primer in strands:
            edlib.align(primer, genome, mode="HW", task="path")

    return work


def sassy_primers(files: Sequence[Path]) -> Work:
    """It finds the places with up to three edits, on both strands."""
    import sassy

    genome, *primers = (letters.encode() for letters in _letters(files))
    searcher = sassy.Searcher("dna", rc=True)

    def work() -> None:
        for primer in primers:
            searcher.search(primer, genome, k=3)

    return work


def wfa_optimum(files: Sequence[Path]) -> Work:
    from pywfa import WavefrontAligner

    a, b = _letters(files)

    def work() -> float:
        # fitch-smith, doubled.
        aligner = WavefrontAligner(a, mismatch=2, gap_opening=5, gap_extension=2, scope="score", span="end-to-end")
        return float(-aligner.wavefront_align(b) / 2)

    return work


def _aligner(protein: bool) -> Any:
    from Bio.Align import PairwiseAligner, substitution_matrices

    if protein:
        matrix = substitution_matrices.load("BLOSUM62")
        return PairwiseAligner(substitution_matrix=matrix, open_gap_score=-12, extend_gap_score=-1)
    return PairwiseAligner(match_score=0, mismatch_score=-1, open_gap_score=-3.5, extend_gap_score=-1)


def biopython_counts(files: Sequence[Path], protein: bool = False, most_pairs: int | None = None) -> Work:
    aligner = _aligner(protein)
    pairs = list(itertools.combinations(_letters(files), 2))[:most_pairs]

    def work() -> int | None:
        with contextlib.suppress(OverflowError):
            return sum(len(aligner.align(a, b)) for a, b in pairs)
        return None

    return work


def rounded(prepare: Callable[[], Work], digits: int) -> Work:
    """A peer's count, with as many figures as nearalign prints for so many digits."""
    work = prepare()
    return lambda: int(Decimal(f"{Decimal(str(work())):.{digits}e}"))


def biopython_first_alignments(files: Sequence[Path], reads: int) -> Work:
    aligner = _aligner(protein=False)
    (amplicon, *every_read) = _letters(files)
    aligner.end_gap_score = 0

    def work() -> None:
        for read in every_read[:reads]:
            aligner.align(amplicon, read)[0]

    return work


def biopython_rows(files: Sequence[Path], rows: int) -> Work:
    """The matrix is filled beforehand, which favours Biopython."""
    alignments = _aligner(protein=False).align(*_letters(files))

    def work() -> None:
        taken = sum(1 for alignment in itertools.islice(alignments, rows) if alignment[0] and alignment[1])
        if taken < rows:
            raise RuntimeError(f"the pair has only {taken} optimal alignments")

    return work
