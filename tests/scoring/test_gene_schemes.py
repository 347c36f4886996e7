from fractions import Fraction

import pytest
from running import PAIR, fasta, write

from nearalign import Scheme

HEAD = "kind: similarity\nmatch: 2\nmismatch: -1\n"
CODONS = "codons: {matrix: BLOSUM62}\n"


def optimum(ran):
    return int(ran.column("optimum")[0])


def test_a_preset_file_has_keys_for_codons_and_introns():
    gap = (
        "{open: 9, extend: 1, frameshift: forbid, split_codon: 0.5, intron: {cost: 8, gc: 2, other: 4, min_length: 6}}"
    )
    scheme = Scheme.load(write("mine.yaml", f"{HEAD}codons: {{matrix: PAM250, stop: -7}}\ngap: {gap}\n"))
    assert (scheme.codon_matrix.name, scheme.stop) == ("PAM250", -7)
    assert (scheme.frameshift, scheme.split_codon) == ("forbid", Fraction(1, 2))
    assert (scheme.intron_cost, scheme.intron_gc, scheme.intron_other, scheme.intron_min_length) == (8, 2, 4, 6)


@pytest.mark.parametrize(
    ("rest", "phrase"),
    [
        ("gap: {extend: 1, frameshift: 5}", "no codons"),
        (CODONS + "gap: {extend: 1, frameshift: -5}", "never negative"),
        (CODONS + "gap: {extend: 1, split_codon: never}", "a number, or forbid"),
        (CODONS + "gap: {open: 5, extend: 1, long_open: 30}", "need affine gap weights"),
        (CODONS + "alphabet: protein\ngap: {extend: 1}", "alphabet: nucleotide"),
        ("codons: {matrix: NUC.4.4}\ngap: {extend: 1}", "cannot score codons"),
        ("codons: {stop: -20}\ngap: {extend: 1}", "matrix"),
        ("codons: {matrix: BLOSUM62, stops: -20}\ngap: {extend: 1}", "stops"),
        ("codons: BLOSUM62\ngap: {extend: 1}", "codons"),
        ("gap: {extend: 1, intron: {gc: 3}}", "cost"),
        ("gap: {extend: 1, intron: {cost: -3}}", "never negative"),
        ("gap: {extend: 1, intron: {cost: 3, min_length: 1}}", "2 or more"),
        ("gap: {extend: 1, intron: {cost: 3, min_length: 2.5}}", "min_length"),
        ("gap: {extend: 1, intron: 22}", "intron"),
    ],
)
def test_a_faulty_preset_is_refused(cli, rest, phrase):
    cli("presets", write("mine.yaml", HEAD + rest)).refused("mine.yaml", phrase)


def test_the_flags_change_the_two_penalties(cli):
    """The one gap has one letter, and lies inside a codon."""
    pair = fasta("pair.fa", a="TGGTGGTACTGGTGG", b="TGGTGGTCTGGTGG")
    flags = ("count", pair, "--preset", "codons", "--within", 0, "-f", "tsv")
    cheap = optimum(cli(*flags, "--frameshift", 0, "--split-codon", 0))
    assert optimum(cli(*flags, "--frameshift", 7, "--split-codon", 0)) == cheap - 7
    assert optimum(cli(*flags, "--frameshift", 0, "--split-codon", 1)) == cheap - 1
    cli(*flags, "--frameshift", "forbid").refused("shifts the frame", "--frameshift")


def test_the_genetic_code_applies_in_every_command(cli):
    """TGA is a stop in the standard code, and tryptophan in that of mitochondria."""
    flags = ("count", fasta("pair.fa", a="WWW", b="TGGTGATGG"), "--preset", "codons", "--within", 0, "-f", "tsv")
    assert optimum(cli(*flags)) == 6 * 11 + 3 * Scheme.load("codons").stop
    assert optimum(cli(*flags, "--genetic-code", "vertebrate-mitochondrial")) == 9 * 11


def test_a_matrix_of_amino_acids_is_for_the_codons(cli):
    flags = ("count", fasta("pair.fa", a="WWW", b="TGGTGGTGG"), "--preset", "codons", "--within", 0, "-f", "tsv")
    assert optimum(cli(*flags, "--matrix", "PAM250")) == 9 * 17


@pytest.mark.parametrize(
    ("records", "flags", "phrase"),
    [
        ({"a": "MKVLEF", "b": "MKVLEF"}, "--preset codons", "--preset blosum62"),
        ({"a": "MKVLEF", "b": "ATGAAAGTT"}, "--preset spliced-protein", "swap a and b"),
        ({"a": "ATGAAAGTT", "b": "ATGAAAGTT"}, "--preset codons --circular", "cannot be a circle"),
        ({"a": "ATGAAAGTT", "b": "MKVLEF"}, "--preset spliced", "--preset spliced-protein"),
        ({"a": "ATGAAAGTT", "b": "MKVLEF"}, "", "--preset codons"),
        ({"a": "ATGAAAGTT", "b": "ATGAAAGTT"}, "--preset spliced --long-open 30", "affine"),
    ],
)
def test_what_is_not_supported_is_refused(cli, records, flags, phrase):
    cli("run", fasta("pair.fa", **records), *flags.split()).refused(phrase)


def test_variants_refuses_a_scheme_for_genes(cli):
    cli("variants", *PAIR, "--preset", "spliced").refused("spliced")
