"""--identity picks the divisor, and the extremes in each band are exact."""

import random
import re
from fractions import Fraction

import pytest
from Bio.Align import PairwiseAligner
from cases import mutated, random_letters
from made_up_genes import coding_sequence, protein_of, with_introns
from running import ALPHA, BETA, PAIR, fasta
from situations import every_kind, situations
from spies import spy_on

from nearalign import InputError, MemoryLimitError, Neighborhood, NoAlignmentError, Scheme, map_pairs, variants
from nearalign.engine.alignments import identities
from nearalign.engine.alignments._best_paths import best_path

DIVISORS = ["columns", "inner", "pairs", "shorter"]
# Two alignments tie: 1=1X2=1X2=2X has 5 matches in 9 columns, and 1=1X2=1X2=1I1=1D has 6 in 10.
TIED = "TGGCATTCT", "TCGCGTTGC"
LOW = Fraction(500, 9)
HIGH = Fraction(60)
RANGE = "55.5 to 60%"
TIED_SCORING = {"kind": "similarity", "match": 2, "mismatch": -1, "gap_open": 1, "gap_extend": 1}


def identity_of(cigar, over, shorter):
    columns = "".join(kind * int(count) for count, kind in re.findall(r"(\d+)(\D)", cigar)).replace("N", "")
    divisors = {
        "columns": len(columns),
        "inner": len(columns.strip("ID")),
        "pairs": columns.count("=") + columns.count("X"),
        "shorter": shorter,
    }
    return Fraction(100 * columns.count("="), divisors[over]) if divisors[over] else 0


@every_kind
def test_against_brute_force(kind, seed=0):
    generator = random.Random(kind)
    ranges = 0
    for situation in situations(kind, seed):
        shorter = min(
            len(letters) * (3 if side == situation.protein else 1)
            for side, letters in {"a": situation.a, "b": situation.b}.items()
        )
        for over in DIVISORS:
            near = situation.neighborhood(identity=over, within=10**9)
            everything = situation.everything(near.strand, near.cut)
            expected = [identity_of(each.cigar, over, shorter) for each in everything]
            # The oracle does not splice a codon that a local alignment cuts short.
            if situation.kind == "spliced-protein" and situation.mode != "global":
                expected = [identity_of(each.cigar, over, shorter) for each in near]
            assert [each.identity for each in near[:20]] == expected[:20]
            assert near._search.evidence.identity == expected[0]

            bands = [0, *(generator.choice(everything[:most]).excess for most in (5, 20, 60, 400)), 10**9]
            members = [
                [value for value, each in zip(expected, everything, strict=True) if each.excess <= band]
                for band in bands
            ]
            assert near.identities(within=bands) == [(min(values), max(values)) for values in members]
            ranges += len(set(members[3])) > 1
    assert ranges or seed


@pytest.mark.parametrize("over", DIVISORS)
@pytest.mark.parametrize("scheme", ["blastn", "fitch-smith", "long-gaps"])
def test_a_band_whose_detours_do_not_all_fit_together(scheme, over):
    generator = random.Random(scheme)
    a = random_letters(generator, 150)
    near = Neighborhood(a, mutated(generator, a, 0.2), scheme, within=40, identity=over)
    listed = [(each.excess, each.identity) for each in near[:2000]]
    bands = sorted({excess for excess, _ in listed})[:-1]  # the last may be incomplete
    by_band = [[identity for excess, identity in listed if excess <= band] for band in bands]
    assert len(by_band[-1]) > 100
    assert near.identities(within=bands) == [(min(values), max(values)) for values in by_band]


@pytest.mark.parametrize("mode", ["fit", "local", "global"])
@pytest.mark.parametrize("cuts", [[19, 38], [20, 22], [21, 40]], ids=str)
def test_a_codon_that_an_intron_splits_counts_as_it_is_spliced(mode, cuts):
    generator = random.Random(str(cuts))
    transcript = coding_sequence(generator, 20)
    gene = with_introns(generator, transcript, cuts, length=30)
    near = Neighborhood(gene.letters, protein_of(transcript), "spliced-protein", mode=mode, within=[0, 20, 45])
    by_band = [[each.identity for each in near if each.excess <= band] for band in (0, 20, 45)]
    assert near.identities() == [(min(values), max(values)) for values in by_band]
    assert len(set(by_band[-1])) > 1


def test_the_ties_of_long_proteins_against_those_that_biopython_lists():
    generator = random.Random(3)
    a = random_letters(generator, 300, "ACDEFGHIKLMNPQRSTVWY")
    b = mutated(generator, a, 0.6, "ACDEFGHIKLMNPQRSTVWY")
    tied = PairwiseAligner(scoring="blastp").align(a, b)
    listed = {Fraction(100 * each.counts().identities, each.length) for each in tied}
    assert len(listed) > 1
    assert Neighborhood(a, b, "blosum62", within=0).identities() == [(min(listed), max(listed))]


def test_a_few_rounds_are_enough_in_a_band_too_wide_to_list(monkeypatch):
    rounds = spy_on(monkeypatch, identities, "best_path")
    generator = random.Random(1)
    a = random_letters(generator, 1500)
    near = Neighborhood(a, mutated(generator, a, 0.2), "blastn", pct=5)
    ((lowest, highest),) = near.identities()
    assert near.count > 10**15
    assert all(lowest <= each.identity <= highest for each in near.sample(200, seed=1))
    assert len(rounds) <= 30

    # The bound rules nodes out only where excess has a price, and it changes nothing.
    assert any(price > 0 for (*_, price), _ in rounds)
    monkeypatch.setattr(identities, "best_path", lambda *arguments: best_path(*arguments[:-1], 0))
    assert near.identities() == [(lowest, highest)]


def test_a_band_that_does_not_fit_is_refused_with_one_that_does():
    generator = random.Random(1)
    a = random_letters(generator, 1500)
    with pytest.raises(MemoryLimitError, match=r"within=\d+ fits"):
        Neighborhood(a, mutated(generator, a, 0.2), "blastn", pct=10, max_memory="4M").identities()


def test_constraints_narrow_the_range():
    scheme = Scheme(**TIED_SCORING)
    (extremes,) = Neighborhood(*TIED, scheme, within=0).identities()
    assert extremes == (LOW, HIGH)
    assert Neighborhood(*TIED, scheme, within=0, force="8:9").identities() == [(HIGH, HIGH)]


@pytest.fixture
def tied(cli):
    scoring = ["--preset", "blastn", "--match", 2, "--mismatch", -1, "--gap-open", 1, "--gap-extend", 1]
    files = fasta("a.fa", a=TIED[0]), fasta("b.fa", b=TIED[1]), fasta("many.fa", b=TIED[1], same=TIED[0])
    return lambda command, *options, many=False: cli(command, files[0], files[1 + many], *scoring, *options)


@pytest.mark.parametrize("ties", ["left", "right"])
@pytest.mark.parametrize("many", [False, True])
def test_a_pair_passes_if_any_optimal_alignment_does(tied, ties, many):
    def passes(identity):
        options = ["--within", 0, "--ties", ties, "--min-identity", identity, "-f", "tsv"]
        return "b" in tied("count", *options, many=many).column("b")

    assert passes(HIGH)
    assert not passes(HIGH + Fraction(1, 1000))


@pytest.mark.parametrize("ties", ["left", "right"])
def test_so_does_a_pair_in_the_library_and_a_read(ties):
    scheme = Scheme(**TIED_SCORING)
    assert Neighborhood(*TIED, scheme, ties=ties, min_identity=HIGH).count
    with pytest.raises(NoAlignmentError, match="fails min_identity"):
        Neighborhood(*TIED, scheme, ties=ties, min_identity=HIGH + 1)

    flank = random_letters(random.Random(1), 60)
    # Backwards, the other of the two is rank 1.
    a, b = ((flank[:30] + letters + flank[30:])[:: 1 if ties == "right" else -1] for letters in TIED)
    ((lowest, highest),) = Neighborhood(a, b, scheme, within=0).identities()
    assert lowest < highest
    for least, aligned in ((highest, 1), (highest + Fraction(1, 1000), 0)):
        found = variants([a], [b], scheme, min_identity=least, mode="global")
        assert sum(count.aligned for count in found.counts) == aligned


def test_count_names_the_extremes_only_on_request(tied):
    assert tied("count", "--within", 0, "--columns", "count,min_identity,max_identity").lines[1] == "2\t55.55555555\t60"
    assert "identity" not in tied("count", "--identity", "inner", "-f", "tsv").out


def test_text_shows_the_range_unless_it_is_one_value(cli, tied):
    assert f"identity ({RANGE} among the optimal alignments)" in " ".join(tied("sites").out.split())
    assert RANGE.replace(" to ", "-") in tied("count", "--within", 0, many=True).out
    assert tied("run", "--within", 0).out.count(f"  2  {RANGE}\n") == 1
    line = tied("count", "--within", 0, "--identity", "columns")
    assert (line.lines, line.other_notes) == (["2"], [f"note: the identity is {RANGE} within 0"])
    passing = tied("count", "--min-identity", 58, "--ties", "right")
    assert passing.other_notes == [f"note: the identity is {RANGE} among the optimal alignments"]

    same = cli("run", PAIR[0], PAIR[0], "--within", 0).out
    assert "100% identity; covers" in same
    assert "alignments  identity" not in same


@pytest.mark.parametrize("over", DIVISORS)
def test_every_road_uses_the_divisor(cli, over):
    a = "ACGGTCATTGCAGTCCATGATCGAT"
    b = a[2:10] + a[11:15] + "A" + a[16:23]
    exact = identity_of("2D8=1D4=1X7=2D", over, len(b))
    files = fasta("a.fa", a=a), fasta("b.fa", b=b, again=b)
    options = ["--preset", "needle-dna", "--identity", over, "--limit", 1]
    for command in ("run", "alternatives"):
        assert [
            Fraction(cell) for cell in cli(command, *files, *options, "--columns", "identity").column("identity")
        ] == [pytest.approx(exact)] * 2
        shown = {"columns": "76%", "inner": "90.4%", "pairs": "95%", "shorter": "95%"}[over]
        assert cli(command, *files, *options).out.count(f" {shown} ") == 2
    for least, rows in ((exact, 2), (exact + Fraction(1, 1000), 0)):
        assert len(cli("run", *files, *options, "--min-identity", least, "-f", "tsv").rows) == rows
    assert list(map_pairs(lambda near: near[0].identity, [(a, b)], "needle-dna", identity=over)) == [exact]


def test_an_unknown_divisor_is_refused():
    with pytest.raises(InputError, match="use columns, inner, pairs or shorter"):
        Neighborhood(BETA, ALPHA, identity="blast")
