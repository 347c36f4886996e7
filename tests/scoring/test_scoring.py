"""Presets, matrices, letters and lists of values."""

from fractions import Fraction

import pytest
from Bio.Align import PairwiseAligner, substitution_matrices
from running import ALPHA, BETA, PAIR, PAPERS_COUNTS, fasta, in_new_process, write

from nearalign import InputError, Neighborhood, Scheme, SchemeError

PRESET = "kind: distance\nmatch: 0\nmismatch: 1\ngap: {open: 2.5, extend: 1}\nend_gaps: forbid\n"
MATRIX = "# unit costs\n   A C G T\nA  0 1 1 1\nC  1 0 1 1\nG  1 1 0 1\nT  1 1 1 0\n"
PROTEINS = "MVLSPADKTNVKAAWGKVGAHAGEYGAEALERMFLSF", "MVHLTPEEKSAVTALWGKVNVDEVGGEALGRLLVVY"
SAVED = {
    "plain": str.encode,
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows-1252": lambda text: f"# Jürgen\n{text}".encode("cp1252"),
}


def biopython(matrix=None, **scores):
    if matrix:
        scores["substitution_matrix"] = substitution_matrices.load(matrix)
    return PairwiseAligner(**scores)


@pytest.mark.parametrize(
    ("preset", "pair", "sign", "aligner"),
    [
        ("edit", PROTEINS, -1, biopython(match_score=0, mismatch_score=-1, gap_score=-1)),
        ("blastn", (BETA, ALPHA), 1, PairwiseAligner(scoring="blastn")),
        ("blosum62", PROTEINS, 1, PairwiseAligner(scoring="blastp")),
        (
            "needle-protein",
            PROTEINS,
            1,
            biopython("BLOSUM62", open_gap_score=-10, extend_gap_score=-0.5, end_gap_score=0),
        ),
        (
            "needle-dna",
            (BETA, ALPHA),
            1,
            biopython("NUC.4.4", open_gap_score=-10, extend_gap_score=-0.5, end_gap_score=0),
        ),
    ],
)
def test_presets_score_as_the_tools_they_are_named_for(preset, pair, sign, aligner):
    near = Neighborhood(*pair, preset, pct=0)
    alignments = aligner.align(*pair)
    assert (sign * near.optimum, near.count) == (alignments.score, len(alignments))


def test_every_preset_is_listed_and_prints_as_a_file_that_works(cli):
    names = [line.split()[0] for line in cli("presets").lines[:-2] if not line.startswith(" ")]
    assert names == [
        "blastn",
        "blosum62",
        "codons",
        "edit",
        "esm2",
        "fitch-smith",
        "fitch-smith-half",
        "gonnet",
        "long-gaps",
        "needle-dna",
        "needle-protein",
        "spliced",
        "spliced-protein",
    ]
    for name in names:
        assert Scheme.load(write("mine.yaml", cli("presets", name).out)) == Scheme.load(name)


def test_a_preset_from_a_pipe_is_checked_and_printed():
    assert in_new_process("presets", "/dev/stdin", input=PRESET).out.split() == PRESET.split()
    in_new_process("presets", "/dev/stdin", input="kind: best\nmatch: 0\nmismatch: 1\ngap: {open: 1}").refused("best")


@pytest.mark.parametrize("saved", SAVED)
def test_presets_and_matrices_in_any_encoding(cli, saved):
    assert cli("count", *PAIR, "--preset", write("mine.yaml", SAVED[saved](PRESET))).lines == [PAPERS_COUNTS]
    assert cli("count", *PAIR, "--matrix", write("unit.txt", SAVED[saved](MATRIX))).lines == [PAPERS_COUNTS]


def test_a_presets_matrix_file_lies_beside_it(cli, tmp_path):
    (tmp_path / "lab").mkdir()
    write("lab/unit.txt", MATRIX)
    preset = write("lab/mine.yaml", PRESET.replace("match: 0\nmismatch: 1", "matrix: unit.txt"))
    assert cli("count", *PAIR, "--preset", preset).lines == [PAPERS_COUNTS]


def test_n_and_y_stay_letters_in_yaml():
    preset = write("mine.yaml", "kind: distance\nmatrix: {N: {N: 0, Y: 0.1}, Y: {Y: 0}}\ngap: {extend: 1}\n")
    assert Neighborhood("NNN", "YYY", preset).optimum == Fraction(3, 10)


ALIAS_BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{name}: &{name} [{', '.join([f'*{before}'] * 9)}]\n" for before, name in zip("abcdefgh", "bcdefghi", strict=True)
)


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        (PRESET.replace("mismatch", "missmatch"), ["line 3", "did you mean mismatch?"]),
        (PRESET.replace("extend", "extnd"), ["line 4", "did you mean extend?"]),
        (PRESET + "match: 1\n", ["line 6", "repeated from line 2"]),
        (PRESET + "gap_open: 1\n", ["inside gap"]),
        (PRESET.replace("2.5", "2,5"), ["point"]),
        (PRESET.replace("2.5", ".inf"), ["finite"]),
        (PRESET.replace("kind: distance\n", ""), ["no kind"]),
        (PRESET + "description: !!python/object/apply:os.getcwd []\n", ["tag"]),
        (PRESET.replace("}", ""), ["line", "brackets"]),
        (ALIAS_BOMB, ["aliases"]),
        (PRESET + "#" * 70_000, ["64 KB"]),
    ],
    ids=range(11),
)
def test_presets_that_are_refused(cli, content, phrases):
    cli("count", *PAIR, "--preset", write("mine.yaml", content)).refused("mine.yaml", *phrases)


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        (MATRIX[:-3], ["line 6", "3 scores"]),
        (MATRIX[:-11], ["no row for T"]),
        (MATRIX.replace("0 1 1 1", "0 1 x 1"), ["line 3"]),
    ],
)
def test_matrices_that_are_refused(cli, content, phrases):
    cli("count", *PAIR, "--matrix", write("unit.txt", content)).refused("unit.txt", *phrases)


def test_gap_weights():
    listed = Scheme(kind="distance", match=0, mismatch=1, gap_weights=[3, 4, 4.5], gap_extend=0.25)
    assert [listed.gap_weight(k) for k in (1, 3, 5)] == [3, 4.5, 5]
    logarithmic = Scheme(kind="distance", match=0, mismatch=1, gap_open=3, gap_log=2)
    assert [logarithmic.gap_weight(k) for k in (1, 2, 10)] == [3, Fraction("4.39"), Fraction("7.61")]
    with pytest.raises(SchemeError, match="no gap open"):
        listed.replace(gap_open=1)


def test_a_changed_preset_does_not_keep_its_name(cli):
    assert "fitch-smith (changed)" in cli("run", *PAIR, "--gap-open", 3).out
    assert "(changed)" not in cli("run", *PAIR, "--gap-open", 2.5).out


def test_rna_matches_dna_and_keeps_its_letters():
    best = Neighborhood("acguACGU", "ACGTacgt")[0]
    assert (best.score, best.aligned_a, best.aligned_b, best.cigar) == (0, "acguACGU", "ACGTacgt", "8=")


def test_without_a_matrix_an_ambiguity_code_matches_only_itself():
    assert Neighborhood("ACNGTRAC", "ACNGTAAC").optimum == 1
    assert Neighborhood("ACNGTAAC", "ACAGTAAC").optimum == 1


def test_letters_that_a_matrix_lacks(cli):
    ran = cli("count", fasta("two.fa", x="MKUOJBZXW", y="MKCKLDEAW"), "--pct", 0, "-f", "tsv")
    assert float(ran.column("optimum")[0]) == PairwiseAligner(scoring="blastp").score("MKXXXBZXW", "MKCKLDEAW")
    assert ran.err == "note: BLOSUM62 lacks J, O, U; scored as X\n"
    unit = write("unit.txt", MATRIX)
    cli("count", fasta("two.fa", x="ACGT", y="ACRT"), "--matrix", unit).refused("record y", "R at position 3")


def test_the_alphabet_is_detected_once_for_the_run(cli):
    mixed = fasta("three.fa", x="GAGAT", y="GACAT", z=PROTEINS[0])
    report = cli("count", mixed, "--pct", 0).out
    assert "alphabet  protein" in report
    assert "blosum62" in report


def test_alphabets_that_do_not_fit(cli):
    proteins = fasta("two.fa", x=PROTEINS[0], y=PROTEINS[1])
    cli("count", proteins, "--preset", "blastn").refused("record x", "preset for proteins")
    cli("count", PAIR[0], proteins).refused("record beta", "record x", "--preset codons", "--alphabet protein")


@pytest.mark.parametrize(
    ("text", "bands"),
    [
        ("5%", ["5"]),
        ("0-2", ["0", "1", "2"]),
        ("0..2%", ["0", "1", "2"]),
        ("0%-2%", ["0", "1", "2"]),
        ("0..0.3:0.1", ["0", "0.1", "0.2", "0.3"]),
        ("10, 1,2,1", ["1", "2", "10"]),
        ("1e-1", ["0.1"]),
    ],
)
def test_lists_of_values(cli, text, bands):
    assert cli("count", *PAIR, "--pct", text, "-f", "tsv").column("band") == bands


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("5..0", "reversed"),
        ("0..5:0", "more than 0"),
        ("nan", "finite"),
        ("0..inf", "finite"),
        ("-1", "0 or more"),
        ("", "finite"),
        ("0..1e9", "10,000 values"),
        ("1e999999999", "digits"),
    ],
)
def test_lists_that_are_refused(cli, text, phrase):
    cli("count", *PAIR, "--pct", text).refused("--pct", phrase)
    with pytest.raises(InputError, match=phrase) as refusal:
        Neighborhood(BETA, ALPHA, pct=text)
    assert str(refusal.value).startswith("pct "), "the library names its own argument"


@pytest.mark.parametrize("factor", [10**3, 10**7, 10**12])
def test_large_weights_never_wrap(factor):
    # The odd unit keeps the weights from being scaled back down.
    scheme = Scheme.load("fitch-smith").replace(mismatch=2 * factor, gap_open=5 * factor, gap_extend=2 * factor + 1)
    near = Neighborhood(BETA, ALPHA, scheme, pct=0)
    assert (near.optimum, near.count) == (82 * factor + 18, 14)


@pytest.mark.parametrize("mode", ["global", "local"])
def test_a_negative_open_is_biopythons_cheap_first_letter(mode):
    aligner = biopython(match_score=2, mismatch_score=-3, open_gap_score=-2, extend_gap_score=-3, mode=mode)
    near = Neighborhood(BETA, ALPHA, Scheme.load("blastn").replace(gap_open=-1, gap_extend=3), pct=0, mode=mode)
    assert near.optimum == aligner.score(BETA, ALPHA)
    assert mode == "local" or near.count == len(aligner.align(BETA, ALPHA))


def test_a_local_optimum_that_is_not_positive_is_noted(cli):
    ran = cli("count", fasta("two.fa", a="AAA", b="TT"), "--mode", "local", "--within", 0, "--strand", "plus")
    assert (ran.lines, "no local similarity" in ran.err) == (["6"], True)


def test_a_protein_preset_settles_the_alphabet_short_of_plain_bases(cli):
    peptides = "GATTACAAGATTLA", "KGATTACAEGATWA"
    ran = cli("count", fasta("two.fa", x=peptides[0], y=peptides[1]), "--preset", "blosum62", "--columns", "optimum")
    assert (float(ran.lines[1]), ran.err) == (PairwiseAligner(scoring="blastp").score(*peptides), "")
    mixed = cli("count", fasta("two.fa", x="GATTACAAGATTCA", y=peptides[1]), "--preset", "needle-protein")
    mixed.refused("record x looks like nucleotides", "--alphabet protein", "--preset codons")


@pytest.mark.parametrize(
    ("pair", "advice"),
    [(("GSGAGAGYGAGS", "GSGAGTGYGAGS"), "--alphabet protein"), (("RYKMSWAC", "RYKMSWGC"), "--alphabet nucleotide")],
)
def test_a_guess_that_rests_on_ambiguity_codes_is_noted(cli, pair, advice):
    file = fasta("two.fa", x=pair[0], y=pair[1])
    assert advice in cli("count", file).err
    assert "--alphabet" not in cli("count", file, *advice.split()).err


def test_inosine_does_not_make_a_primer_a_protein():
    primer = "GGITGYGAIACIGCA"
    site = "GGATGCGATACCGCA"
    assert (Neighborhood(primer, site).optimum, Neighborhood(primer, site, iupac=True).optimum) == (4, 0)
    assert Neighborhood("IVKISDRIAM", "IVKISDKIAM").alphabet == "protein"
