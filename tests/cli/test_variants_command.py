"""The command `variants`: its files, tables, text, notes and errors."""

import gzip
import json
import random
import re
import resource
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement
from cases import mutated, random_letters
from running import ROOT, fasta, in_new_process, write

from nearalign.cli import monitor
from nearalign.engine.bounds import corridors, strips

SAMPLE = ROOT / "data" / "amplicon.fa", ROOT / "data" / "reads.fastq"
AMPLICON = "GATCCTGAACTTGCATCAAGCTCAGGGTCATTCGAGCCATAGTTACCGGATACGTTAGCACTGACTGGTCAAGTC"
EDITED = AMPLICON.replace("CAGGGT", "CAGGT")


@pytest.fixture
def files():
    reads = {"edited": EDITED, "again": reverse_complement(EDITED), "plain": AMPLICON, "junk": "A" * 60}
    return fasta("a.fa", amplicon=AMPLICON), fasta("b.fa", **reads)


def test_the_three_tables(cli, files):
    assert cli("variants", *files, "-f", "tsv").lines == [
        "a\tstart\tend\tref\talt\tkind\tshift\treads\tdepth\tshare",
        "amplicon\t25\t27\tGGG\tGG\tdeletion\t-1\t2\t3\t0.6666666666",
    ]
    assert cli("variants", *files, "--alleles").lines == [
        "a\treads\tshare\tvariants",
        "amplicon\t2\t0.6666666666\t25:GGG>GG",
        "amplicon\t1\t0.3333333333\t",
    ]
    ran = cli("variants", *files, "--per-read")
    assert ran.lines[0] == "b\ta\tstrand\tstatus\tstart_a\tend_a\tscore\tevalue\tvariants"
    assert [[row[name] for name in ("b", "strand", "status", "end_a", "variants")] for row in ran.rows[:3]] == [
        ["edited", "+", "aligned", "75", "25:GGG>GG"],
        ["again", "-", "aligned", "75", "25:GGG>GG"],
        ["plain", "+", "aligned", "75", ""],
    ]
    assert (ran.column("score")[:3], ran.rows[3]["status"]) == (["141", "141", "150"], "unaligned")
    assert ran.err.splitlines() == [
        "note: of 4 reads, these do not count: 1 unaligned, for failing --max-evalue 0.001",
        "note: a change could be missed, since 75 letters of amplicon are thinly covered; --format text says where",
    ]


def test_json_lines_and_columns(cli, files):
    rows = [json.loads(line) for line in cli("variants", *files, "--per-read", "-f", "jsonl").lines]
    assert (rows[0]["variants"], rows[0]["start_a"], rows[3]["start_a"]) == ("25:GGG>GG", 1, None)
    assert cli("variants", *files, "--columns", "reads,kind").lines == ["reads\tkind", "2\tdeletion"]


def test_the_text_draws_each_variant(cli, files):
    assert cli("variants", *files, "--region", "20..30").lines == [
        "reference  amplicon (75 letters)",
        "reads      4: 3 aligned, 1 unaligned, 0 ambiguous",
        "aligned    2 (66.7%) have a variant, and 2 (66.7%) an indel",
        "thin       coverage is under 5 reads at 1..75",
        "scheme     long-gaps, local mode, best strand, --max-evalue 0.001",
        "counted    only the variants that pass --region",
        "",
        "region  can tell   modified   an indel  unmodified",
        "20..30         3  2 (66.7%)  2 (66.7%)   1 (33.3%)",
        "",
        "reads  depth  share  variant",
        "    2      3  66.7%  deletion of 1  reference  ATCAAGCTCA[GGG]TCATTCGAGC",
        "                     at 25..27      read                 [GG-]",
        "",
        "[ ] marks the whole stretch in which a variant could lie.",
    ]


@pytest.mark.parametrize("references", [1, 2, 40])
@pytest.mark.parametrize("options", [[], ["--region", "20..30", "--region", "40..900", "--min-share", "0.001"]])
def test_the_text_fits_one_screen(cli, references, options):
    generator = random.Random(references)
    letters = {f"{'long_name_' * 9}{number}": random_letters(generator, 1000) for number in range(references)}
    reads = [mutated(generator, a[9:100] + a[800:950], 0.05) for a in letters.values() for _ in range(3)]
    files = fasta("a.fa", **letters), fasta("b.fa", **{f"r{number}": read for number, read in enumerate(reads)})
    lines = cli("variants", *files, *options).lines
    assert max(map(len, lines)) <= 80
    assert len(lines) < 24 or (references > 1 and options)
    assert sum("] " not in line and "]" in line for line in lines) >= 2

    whole = cli("variants", *files, *options, "--full").lines
    assert sum(" read " in line and "[" in line for line in whole) == len(
        cli("variants", *files, *options, "-f", "tsv").rows
    )
    assert not any("more" in line for line in whole)


def test_one_assembly_says_what_is_not_covered(cli):
    reference = random_letters(random.Random(1), 600)
    assembly = "N" * 7 + reference[20:200] + "N" * 150 + reference[350:590]
    files = fasta("a.fa", virus=reference), fasta("b.fa", isolate=reverse_complement(assembly))
    lines = cli("variants", *files).lines
    assert "read         isolate (577 letters), minus strand" in lines
    assert "clipped      571..577 of the read" in lines
    assert "not covered  1..20, 201..350, 591..600" in lines
    assert lines[-1] == "No variant was found, but one could have been missed: a part is not covered."
    assert (
        "180 letters of virus are not covered, and 7 letters of isolate are clipped"
        in cli("variants", *files, "-f", "vcf").err
    )


def test_a_rotated_plasmid_gets_the_note_on_circles(cli):
    plasmid = random_letters(random.Random(2), 900)
    files = fasta("a.fa", map=plasmid), fasta("b.fa", assembly=plasmid[500:] + plasmid[:500])
    assert "use --circular\n" in cli("variants", *files).err
    ran = cli("variants", *files, "--circular")
    assert "not covered  nothing" in ran.lines
    (note,) = ran.err.splitlines()
    assert "if they are assemblies, add --assemblies" in note


@pytest.mark.parametrize("options", [["--ties", "left"], ["--jobs", 2], ["--strand", "both"]], ids=str)
@pytest.mark.parametrize("table", [["-f", "tsv"], ["--per-read"], ["--circular", "-f", "vcf"]], ids=str)
def test_options_that_change_nothing(cli, options, table):
    generator = random.Random(3)
    reads = fasta("b.fa", **{f"r{number}": mutated(generator, AMPLICON, 0.1) for number in range(200)})
    words = "variants", fasta("a.fa", a=AMPLICON), reads, *table
    assert cli(*words, *options) == cli(*words)


def test_several_files_are_one_sample(cli, files):
    reference, reads = files
    more = write("more.fq.gz", gzip.compress(f"@edited\n{EDITED}\n+\n{'I' * len(EDITED)}\n".encode()))
    ran = cli("variants", reference, reads, more, "-f", "tsv")
    assert (ran.column("reads"), ran.column("depth")) == (["3"], ["4"])
    assert "repeats a name" not in ran.err
    assert cli("variants", reference, reads, more, "--per-read").column("b")[-1] == "edited_2"


EMPTY_FILES = {"none.fq": b"", "none.fq.gz": gzip.compress(b""), "blank.fa": b"\n\n", "none.csv": b"name,sequence\n"}


@pytest.mark.parametrize("name", EMPTY_FILES)
def test_an_empty_file_among_others_gets_a_note(cli, files, name):
    reference, reads = files
    empty = write(name, EMPTY_FILES[name])
    ran = cli("variants", reference, empty, reads, write("other.fq", ""), "-f", "tsv")
    assert (ran.column("reads"), ran.column("depth")) == (["2"], ["3"])
    assert ran.err.count(f"there are no sequences in {name} and 1 more") == 1
    cli("variants", reference, empty, "other.fq").refused(name, "all the other files are empty")
    cli("variants", reference, empty).refused(name)


def test_a_file_that_is_given_twice_gets_a_note(cli, files):
    reference, reads = files
    Path("link.fa").symlink_to(reads)
    assert "b.fa is given twice" in cli("variants", reference, reads, reads).err
    assert "b.fa and link.fa are the same file" in cli("variants", reference, reads, "link.fa", "-f", "tsv").err
    assert "./a.fa holds the reference" in cli("variants", reference, reads, "./a.fa").err
    copy = write("copy.fa", reads.read_bytes())
    (only_note,) = cli("variants", reference, reads, copy).err.splitlines()
    assert "2 files are pooled" in only_note
    assert cli("variants", reference, reference).err == ""


def test_a_dot_in_fastq_is_an_uncalled_base(cli, files):
    letters = AMPLICON[:40] + "." + AMPLICON[41:]
    reads = write("dot.fq", f"@r\n{letters}\n+\n{'I' * len(letters)}\n")
    ran = cli("variants", files[0], reads, "--per-read")
    assert (ran.column("status"), ran.column("variants")) == (["aligned"], [""])


def test_more_files_than_can_be_open_are_streamed_with_a_pipe_among_them():
    def few_open_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))

    batch = "".join(f">r{number}\n{EDITED}\n" for number in range(50))
    names = [write(f"reads{number}.fa", batch) for number in range(100)]
    words = "variants", fasta("a.fa", a=AMPLICON), *names[:50], "-", *names[50:], "-f", "tsv", "--max-memory", "12M"
    assert in_new_process(*words, input=batch, preexec_fn=few_open_files).column("reads") == ["5050"]


def test_empty_reads_are_unaligned_and_damaged_ones_are_named(cli):
    reference = fasta("a.fa", a=AMPLICON)
    trimmed = write("b.fq", f"@empty\n\n+\n\n@edited\n{EDITED}\n+\n{'I' * len(EDITED)}\n")
    assert cli("variants", reference, trimmed, "--per-read").column("status") == ["unaligned", "aligned"]

    ran = cli("variants", reference, fasta("b.fa", good=EDITED, bad=EDITED + "?", worse=EDITED + "E"), "-o", "x.tsv")
    assert ran.status == 1
    assert "b.fa, record bad" in ran.err
    assert ran.err.endswith("That read, and 1 more that cannot be used, are counted as unaligned\n")
    assert Path("x.tsv").read_text().splitlines()[1].endswith("1\t1\t1")


@pytest.mark.parametrize(
    ("options", "phrase"),
    [
        (["--region", "70..80"], "amplicon has only 75 letters"),
        (["--region", "amplikon:1..9"], "no reference has that name; try amplicon"),
        (["--region", "9"], "give the first and the last position"),
        (["--min-share", "5"], "give a share from 0 to 1"),
        (["--alleles", "--per-read"], "give only one of them"),
        (["--summary", "--alleles"], "give only one of them"),
        (["--summary", "-f", "text"], "--summary is a table"),
        (["--min-depth", "0"], "--min-depth"),
        (["--alleles", "-f", "vcf"], "--alleles is a table"),
        (["--preset", "blosum62"], "variants for nucleotides"),
        (["--circular", "--mode", "overlap"], "with --circular it has none"),
        (["-o", "b.fa", "-f", "tsv"], "also an input"),
        (["-", "-"], "standard input can be read only once"),
    ],
)
def test_bad_options(cli, files, options, phrase):
    cli("variants", *files, *options).refused(phrase)


def test_bad_files(cli, files):
    reference, reads = files
    protein = fasta("protein.fa", p="MKVLEEQPFLIEW")
    cli("variants", reference).refused("name the reference first")
    cli("variants", protein, reads).refused("record p is a protein", "use sites")
    cli("variants", reference, protein).refused("record p is a protein")
    cli("variants", fasta("two.fa", good=AMPLICON, bad=""), reads).refused("record bad has no letters")


def test_alleles_of_reads_that_miss_the_region_get_a_note(cli):
    files = fasta("a.fa", a=AMPLICON), fasta("b.fa", whole=EDITED, part=AMPLICON[35:])
    assert (
        "1 of the 2 reads of a cannot tell about --region 20..30"
        in cli("variants", *files, "--alleles", "--region", "20..30").err
    )


def test_a_slow_pair_gets_a_remedy(cli, monkeypatch):
    for name in ("BETWEEN_LOOKS", "BEFORE_AN_ESTIMATE", "BEFORE_A_FORECAST", "WORTH_A_NOTE"):
        monkeypatch.setattr(monitor, f"_SECONDS_{name}", 0)
    monkeypatch.setattr(corridors, "CELLS_WORTH_A_CORRIDOR", 10**12)
    monkeypatch.setattr(strips, "CELLS_WORTH_A_STRIP", 10**12)
    letters = random_letters(random.Random(4), 15_000)
    files = fasta("a.fa", a=letters), fasta("b.fa", b=letters)
    note = cli("variants", *files).err.splitlines()[-1]
    remedy = re.search(r"will take about .*, (--mode global --preset blastn) is quicker", note)[1]
    assert cli("variants", *files, *remedy.split()).lines[-1] == "No variant was found."


def test_names_stay_text(cli):
    name = "=\x1b[31m$\\frac$"
    files = fasta("a.fa", **{name: AMPLICON, "other": AMPLICON[::-1]}), fasta("b.fa", **{name: EDITED, "b": EDITED})
    for options in ([], ["-f", "tsv"], ["--alleles"], ["--per-read"], ["-f", "vcf"], ["--plot", "plot.svg"]):
        ran = cli("variants", *files, *options)
        assert "\x1b" not in ran.out
        assert not any(line.startswith("=") and "\t" in line for line in ran.lines)
    assert "$\\frac$: 2 aligned reads" in Path("plot.svg").read_text()


def test_the_plot_has_the_shares_and_the_sizes():
    import nearalign

    found = nearalign.variants(AMPLICON, [EDITED, EDITED, AMPLICON[10:], AMPLICON.replace("TTCGAG", "TTCTAG")])
    along, sizes = nearalign.plot(found).axes
    steps = {patch.get_label(): patch.get_data() for patch in along.patches if hasattr(patch, "get_data")}
    assert (steps["deletion"].edges.tolist(), steps["deletion"].values[1]) == ([0.5, 24.5, 27.5, 75.5], 0.5)
    assert (steps["substitution"].edges[1:3].tolist(), steps["substitution"].values[1]) == ([33.5, 34.5], 0.25)
    assert [(bar.get_center()[0], bar.get_height()) for bar in sizes.patches] == [(pytest.approx(-1), 2)]


def test_without_an_aligned_read_there_is_no_plot(cli):
    ran = cli("variants", fasta("a.fa", a=AMPLICON), fasta("b.fa", b="A" * 50), "--plot", "plot.png")
    assert "unaligned, since it fails a filter" in ran.out
    assert ("nothing to draw" in ran.err, Path("plot.png").exists()) == (True, False)


def test_sites_points_to_variants(cli):
    assert "`nearalign variants`" in " ".join(cli("sites", *SAMPLE, "--mode", "overlap").lines)


def test_a_preset_can_come_from_a_pipe(cli):
    preset = cli("presets", "long-gaps").out
    piped = in_new_process("variants", *SAMPLE, "--preset", "/dev/stdin", "-f", "tsv", input=preset)
    assert piped.status == 0
    assert piped.out == cli("variants", *SAMPLE, "-f", "tsv").out


def test_a_preset_is_not_overwritten(cli):
    preset = cli("presets", "long-gaps").out
    cli("variants", *SAMPLE, "--preset", write("mine.txt", preset), "-o", "mine.txt").refused("mine.txt")
    assert Path("mine.txt").read_text() == preset


OTHER = random_letters(random.Random(5), 75)


@pytest.mark.parametrize(
    ("reads", "reason"),
    [
        ([AMPLICON] * 5 + [AMPLICON + "GATTACAGATTACA"], "1 read is clipped"),
        ([AMPLICON + "GATTACAGATTACA"], "the read is clipped"),
        ([AMPLICON[:60]] * 5, "a part is not covered"),
        ([AMPLICON[:60]] * 5 + [AMPLICON], "coverage is thin"),
        ([AMPLICON] * 5 + [OTHER], "1 unaligned read was not counted"),
        ([AMPLICON] * 5, None),
        ([AMPLICON], None),
    ],
)
def test_no_variant_never_stands_alone_if_one_could_have_been_missed(cli, reads, reason):
    files = fasta("a.fa", a=AMPLICON), fasta("b.fa", **{f"r{number}": read for number, read in enumerate(reads)})
    last = " ".join(cli("variants", *files).out.split("\n\n")[-1].split())
    assert last == "No variant was found" + (f", but one could have been missed: {reason}." if reason else ".")


def test_a_short_report_shows_both_references_and_the_ambiguous_reads(cli):
    references = fasta("a.fa", wt=AMPLICON + OTHER, hdr=EDITED + OTHER)
    reads = fasta("b.fa", wt=AMPLICON, hdr=EDITED, one=OTHER, two=OTHER)
    ran = cli("variants", references, reads, "--region", "20..30")
    assert [line.split()[0] for line in ran.lines if line.startswith(("wt", "hdr"))] == [
        "wt",
        "hdr",
        "wt:20..30",
        "hdr:20..30",
    ]
    assert "2 ambiguous reads were not counted" in " ".join(ran.lines)


def test_many_reads_that_are_clipped_at_one_place_get_a_note(cli):
    reads = {f"r{number}": AMPLICON if number % 2 else AMPLICON[:40] + "C" * 30 for number in range(20)}
    files = fasta("a.fa", a=AMPLICON), fasta("b.fa", **reads)
    assert "clipped    10 (50.0%); the commonest inner place is 40, with 10" in cli("variants", *files).lines
    assert "10 reads are clipped at 40 of a" in cli("variants", *files, "-f", "tsv").err


def test_the_summary_names_the_sample_after_its_file(cli, files):
    reference, reads = files
    packed = write("day.3.fa.gz", gzip.compress(reads.read_bytes()))
    assert cli("variants", reference, packed, "--summary").lines[1:] == [
        "day.3\tamplicon\t4\t3\t1\t1\t0.6666666666\t0.6666666666\t\tdiffers"
    ]
    assert cli("variants", reference, reads, "--summary", "--min-depth", 4).column("verdict") == ["incomplete"]
