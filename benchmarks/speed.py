"""Runs each job beside its peer, and prints median ratios and peak memory as a Markdown table."""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import jobs
from harness import Prepare, in_turn, options, print_head, print_machine, print_row
from inputs import Inputs

ROWS = 1_000_000
PEER_ROWS = 20_000
READS = 100_000
PEER_READS = 2000


@dataclass(frozen=True)
class Comparison:
    name: str
    ours: Prepare
    peer_name: str
    peer: Prepare
    least_speedup: float
    most_megabytes: float | None = None
    work_ratio: float = 1  # how many times the peer's work ours does
    most_memory_ratio: float | None = None  # ours over the peer's
    since: tuple[int, int] = (1, 0)  # the first release that can do our job


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    ribosomal = inputs.pair("16S")
    mitochondrial = inputs.pair("mitochondrial")
    family = inputs.family()
    long_pair = inputs.simulated_pair(165_000, 0.05)
    first_name = family.read_text().split(maxsplit=1)[0][1:]
    others = family.read_text().count(">") - 1
    one_job = partial(jobs.command, "count", family, "--pct", 0)

    yield Comparison(
        "optimum, mitochondrial pair",
        partial(jobs.optimum, mitochondrial),
        "parasail",
        partial(jobs.parasail_optimum, mitochondrial),
        1 / 1.5,
    )
    for name, files, pct, speedup, megabytes in (
        ("16S", ribosomal, "0..5", 2, None),
        ("mitochondrial", mitochondrial, "0..1", 4, 400),
        ("mitochondrial", mitochondrial, "0..5", 1.3, 500),
    ):
        ours = partial(jobs.counts, files, "count", pct=pct)
        peer = partial(jobs.biopython_counts, files)
        yield Comparison(f"count {pct}%, {name} pair", ours, "Biopython", peer, speedup, megabytes)
    for preset in ("fitch-smith", "blastn"):
        yield Comparison(
            f"the range of the identity in 0..5%, 16S pair, {preset}",
            partial(jobs.identities, ribosomal, preset, pct="0..5"),
            "its count",
            partial(jobs.counts, ribosomal, "optimum", preset, pct="0..5"),
            1 / 10,
            since=(1, 3),
        )
    wide = partial(jobs.command, "count", *mitochondrial)
    yield Comparison("count 0..5%, mitochondrial pair, two jobs", partial(wide, "--jobs", 2), "one job", wide, 1.5)
    yield Comparison(
        f"count 0%, {others * (others + 1) // 2:,} protein pairs",
        one_job,
        "Biopython",
        partial(jobs.biopython_counts, [family], protein=True),
        15,
    )
    yield Comparison("the same, beside parasail", one_job, "parasail", partial(jobs.parasail_tracebacks, [family]), 1)
    yield Comparison("the same with two jobs", partial(one_job, "--jobs", 2), "one job", one_job, 1.7)
    long_batch = partial(jobs.command, "count", inputs.simulated_family(700), "--pct", 0)
    title = "count 0%, 244,650 simulated protein pairs, two jobs"
    yield Comparison(title, partial(long_batch, "--jobs", 2), "one job", long_batch, 1.8)
    larger_pairs = partial(jobs.command, "count", inputs.simulated_family(60), "--within", 60)
    title = "count within 60, 1,770 such pairs, two jobs"
    yield Comparison(title, partial(larger_pairs, "--jobs", 2), "one job", larger_pairs, 1.8)
    yield Comparison(
        f"support within 8, {others} of those pairs",
        partial(jobs.command, "support", family, "--a-id", first_name, "--within", 8),
        "Biopython",
        partial(jobs.biopython_counts, [family], protein=True, most_pairs=others),
        1,
    )
    yield Comparison(
        "a million 16S alignments as TSV",
        partial(jobs.command, "run", *ribosomal, "--end-gaps", "charge", "--limit", ROWS),
        f"Biopython, {PEER_ROWS:,} rows",
        partial(jobs.biopython_rows, ribosomal, PEER_ROWS),
        20,
        work_ratio=ROWS / PEER_ROWS,
    )
    yield Comparison(
        "count within 0..5, simulated 165 kb pair",
        partial(jobs.counts, long_pair, "optimum", within="0..5"),
        "parasail",
        partial(jobs.parasail_optimum, long_pair),
        1,
        1000,
    )
    megabase = inputs.simulated_pair(1_000_000, 0.01)
    yield Comparison(
        "count within 0..5, simulated 1 Mb pair 1% apart",
        partial(jobs.counts, megabase, "optimum", within="0..5"),
        "WFA2",
        partial(jobs.wfa_optimum, megabase),
        1 / 1.5,
    )
    primers = inputs.primers()
    reads = inputs.simulated_reads(READS)
    tally = partial(jobs.command, "sites", *reads, "--mode", "overlap")
    yield Comparison(
        "218 primers, fit, best strand, rank 1",
        partial(jobs.command, "run", *primers, "--mode", "fit", "--strand", "best", "--limit", 1),
        "parasail",
        partial(jobs.parasail_primers, primers),
        1,
    )
    yield Comparison(
        f"sites, {READS:,} simulated amplicon reads",
        tally,
        f"Biopython, {PEER_READS:,} reads",
        partial(jobs.biopython_first_alignments, reads, PEER_READS),
        5,
        90,  # flat: little more than a tenth of the reads takes
        work_ratio=READS / PEER_READS,
    )
    yield Comparison("the same with its notes", partial(tally, with_notes=True), "--quiet", tally, 1 / 1.1)
    yield from comparisons_at_real_size(inputs)
    yield from comparisons_of_long_sequences(inputs)
    yield from comparisons_of_genes(inputs)
    genomes = partial(jobs.command, "sites", *inputs.pair("coronavirus"), "--mode", "overlap", "--preset")
    yield Comparison(
        "sites, coronavirus pair, long-gaps",
        partial(genomes, "long-gaps"),
        "blastn",
        partial(genomes, "blastn"),
        1 / 2,
        most_memory_ratio=2,
        since=(1, 2),
    )
    yield Comparison(
        "confidence, mitochondrial pair",
        partial(jobs.command, "confidence", *mitochondrial),
        "Biopython",
        partial(jobs.biopython_counts, mitochondrial),
        2,
        500,
    )
    yield Comparison(
        f"confidence, {others} protein pairs",
        partial(jobs.command, "confidence", family, "--a-id", first_name),
        "Biopython",
        partial(jobs.biopython_counts, [family], protein=True, most_pairs=others),
        1.5,
    )
    yield Comparison(
        "the paper's example, whole process",
        partial(jobs.whole_program, "run", *jobs.PAPERS_PAIR, "--pct", "0..5"),
        "importing its libraries",
        partial(jobs.process, sys.executable, "-c", "import typer, yaml, rich.console, Bio.SeqIO"),
        1 / 1.25,
    )


def comparisons_at_real_size(inputs: Inputs) -> Iterator[Comparison]:
    sample = inputs.simulated_fastq(READS)
    rank_1 = "--strand", "best", "--limit", 1
    yield Comparison(
        f"{READS:,} distinct amplicon reads, local, best strand, as SAM",
        partial(jobs.command, "run", *sample, "--mode", "local", *rank_1, format_name="sam"),
        "minimap2",
        partial(jobs.process, "minimap2", "-t1", "-ax", "sr", *sample),
        1 / 1.2,
    )

    def tally(reads: int) -> Prepare:
        files = inputs.simulated_fastq(reads, is_gzipped=True)
        return partial(jobs.command, "sites", *files, "--mode", "overlap", format_name="text")

    name = f"sites, {10 * READS:,} such reads, gzipped"
    yield Comparison(name, tally(10 * READS), "a tenth of them", tally(READS), 1 / 11, 200, since=(1, 2))

    yield from comparisons_of_variants(inputs)

    bacterium = inputs.simulated_primers(5_000_000, 20)
    primers = partial(jobs.command, "run", *bacterium, "--mode", "fit", *rank_1)
    yield Comparison(
        "20 primers in 5 Mb, fit, best strand", primers, "edlib", partial(jobs.edlib_primers, bacterium), 2
    )
    yield Comparison("20 primers in 5 Mb, beside Sassy", primers, "Sassy", partial(jobs.sassy_primers, bacterium), 0)
    chromosome = inputs.simulated_primers(50_000_000, 20)
    in_a_chromosome = partial(jobs.command, "run", *chromosome, "--mode", "fit", *rank_1)
    yield Comparison("20 primers in 50 Mb", in_a_chromosome, "in 5 Mb", primers, 1 / 11, 500, since=(1, 2))


def comparisons_of_variants(inputs: Inputs) -> Iterator[Comparison]:
    edited = inputs.edited_sample(10 * READS)
    plasmid = inputs.simulated_long_reads(6000, 100)
    assembly = inputs.simulated_pair(200_000, 0.001)
    for name, files, flags, preset, speedup, megabytes in (
        (f"{10 * READS:,} reads of an edited amplicon, gzipped", edited, [], "sr", 1, 300),
        ("100 long reads of a 6 kb plasmid", plasmid, ["--circular"], "map-ont", 1 / 5, None),
        ("an assembly of 200 kb, 0.1% apart", assembly, ["--assemblies"], "asm5", 0, None),
    ):
        ours = partial(jobs.command, "variants", *files, *flags, format_name="text", with_notes=True)
        peer = partial(jobs.process, "minimap2", "-t1", "-ax", preset, *files)
        since = (1, 3) if "--assemblies" in flags else (1, 2)
        yield Comparison(f"variants, {name}", ours, "minimap2", peer, speedup, megabytes, since=since)

        for format_name in ("text", "tsv"):
            plain = partial(ours, format_name=format_name)
            annotated = partial(plain, "--annotation", inputs.simulated_annotation(files[0]))
            title = f"variants --annotation as {format_name}, {name}"
            yield Comparison(title, annotated, "without it", plain, 1 / 1.2, since=(1, 3))

    for reads in (READS, 10 * READS):
        for format_name in ("text", "tsv"):
            pooled = partial(jobs.command, "variants", *inputs.plate(reads), format_name=format_name, with_notes=True)
            title = f"variants --per-file as {format_name}, {reads:,} of the amplicon's reads in 96 files"
            yield Comparison(title, partial(pooled, "--per-file"), "pooled", pooled, 1 / 1.3, since=(1, 3))


def comparisons_of_long_sequences(inputs: Inputs) -> Iterator[Comparison]:
    new = partial(Comparison, since=(1, 3))
    exact = partial(jobs.command, "count", *inputs.pair("coronavirus"))
    yield new("count 0..5% --digits 6, coronavirus pair", partial(exact, "--digits", 6), "exact", exact, 10, 300)
    mitochondrial = inputs.pair("mitochondrial")
    yield new(
        "count 0..5% --digits 6, mitochondrial pair",
        partial(jobs.counts, mitochondrial, "count", pct="0..5", digits=6),
        "Biopython",
        partial(jobs.rounded, partial(jobs.biopython_counts, mitochondrial), 6),
        6,
    )
    rounded = partial(jobs.command, "count", *inputs.simulated_pair(200_000, 0.05), "--digits", 6)
    yield new("count 0..5% --digits 6, simulated 200 kb pair", rounded, "the coronaviruses, exact", exact, 1, 1000)
    support = partial(jobs.command, "support", *inputs.pair("EGFR"), "--pct", 5)
    yield new("support within 5% --digits 6, EGFR pair", partial(support, "--digits", 6), "exact", support, 5)

    variants = partial(jobs.command, "variants", format_name="text", with_notes=True)
    for name, files, flags, preset, speedup in (
        (
            "the 100 long reads, with the plasmid taken as straight",
            inputs.simulated_long_reads(6000, 100),
            [],
            "map-ont",
            1 / 5,
        ),
        ("71 coronavirus genomes", inputs.genomes(), [], "asm5", 1 / 2),
        ("71 coronavirus genomes, --assemblies", inputs.genomes(), ["--assemblies"], "asm5", 1 / 2),
    ):
        peer = partial(jobs.process, "minimap2", "-t1", "-ax", preset, *files)
        yield new(f"variants, {name}", partial(variants, *files, *flags), "minimap2", peer, speedup)

    yield new(
        "count within 0, a rotated circle of 150 kb",
        partial(jobs.command, "count", *inputs.simulated_circle(150_000, is_rotated=True), "--within", 0, "--circular"),
        "unrotated and straight",
        partial(jobs.command, "count", *inputs.simulated_circle(150_000, is_rotated=False), "--within", 0),
        1 / 3,
        most_memory_ratio=3,
    )
    yield new(
        "variants --circular, 10 reads of a circle of 30 kb",
        partial(variants, *inputs.simulated_long_reads(30_000, 10), "--circular"),
        "of 3 kb",
        partial(variants, *inputs.simulated_long_reads(3000, 10), "--circular"),
        1 / 20,
    )
    yield new(
        "variants, an assembly of 1 Mb",
        partial(variants, *inputs.simulated_copies(1_000_000, 1, 0.001)),
        "of 100 kb",
        partial(variants, *inputs.simulated_copies(100_000, 1, 0.001)),
        1 / 20,
    )
    yield new(
        "variants, 10,000 reads against a panel of 1,000 amplicons",
        partial(variants, *inputs.simulated_panel(1000, 10_000)),
        "of 10",
        partial(variants, *inputs.simulated_panel(10, 10_000)),
        1 / 3,
    )


def comparisons_of_genes(inputs: Inputs) -> Iterator[Comparison]:
    in_the_whole_matrix = partial(jobs.counts_in_the_whole_matrix, inputs.coding_pair(1000))
    yield Comparison(
        "count within 0, simulated genes of 3 kb, codons",
        partial(in_the_whole_matrix, "codons"),
        "blastn",
        partial(in_the_whole_matrix, "blastn"),
        1 / 4,
        most_memory_ratio=4,
        since=(1, 3),
    )
    region, protein = inputs.simulated_gene(500, 50_000)
    exhaustively = ["--model", "protein2genome", "--exhaustive", "yes", "--subopt", "no", "--revcomp", "no"]
    yield Comparison(
        "sites, simulated genes: 500 residues in 50 kb, spliced-protein",
        partial(jobs.command, "sites", region, protein, "--mode", "fit", "--preset", "spliced-protein"),
        "exonerate",
        partial(jobs.process, "exonerate", *exhaustively, protein, region),
        1,
        500,
        since=(1, 3),
    )


def report(comparison: Comparison, rounds: int) -> bool:
    ours, peer = in_turn([comparison.ours, comparison.peer], rounds)
    if None not in (ours.answer, peer.answer) and ours.answer != peer.answer:
        sys.exit(f"{comparison.name}: nearalign says {ours.answer}, but {comparison.peer_name} says {peer.answer}")
    speedup = peer.ratio_to(ours) * comparison.work_ratio
    most = comparison.most_megabytes
    if comparison.most_memory_ratio is not None:
        most = round(comparison.most_memory_ratio * peer.megabytes)
    is_met = speedup >= comparison.least_speedup and (most is None or ours.megabytes <= most)
    target = f"{comparison.least_speedup:.2g}x" + (f", {most} MB" if most else "")
    cells = comparison.name, ours, f"{comparison.peer_name}: {peer}", f"{speedup:.3g}x"
    print_row(*cells, f"{target}: {'met' if is_met else 'MISSED'}")
    return is_met


def main() -> None:
    arguments = options(__doc__).parse_args()
    print_machine("biopython", "parasail", "pywfa", "edlib", "sassy-rs")
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Inputs(arguments.folder, Path(scratch))
        chosen = [each for each in comparisons(inputs) if arguments.only in each.name]
        print_head("job", "nearalign", "peer", "speed against the peer", "target")
        met = [report(comparison, arguments.rounds) for comparison in chosen]
    sys.exit(0 if met and all(met) else 1)


if __name__ == "__main__":
    main()
