"""Each chain of a PDB or mmCIF file is a sequence, with its own residue numbers."""

import gzip
import pickle
import random

import pytest
from Bio.PDB import MMCIFIO, PDBIO, PDBParser
from Bio.SeqUtils import seq1
from running import fasta, write
from structures import Residue, as_mmcif, as_pdb, residues_of

from nearalign import InputError, read_sequences

either_format = pytest.mark.parametrize("written", [as_pdb, as_mmcif], ids=["pdb", "mmcif"])

# It has a tag without coordinates, selenomethionine, a jump in its numbers, insertion codes and a disordered loop.
CHAIN = [
    Residue("GLY", -1, is_observed=False),
    Residue("SER", 0, is_observed=False),
    Residue("MSE", 1, is_hetero=True),
    Residue("LYS", 2),
    Residue("TRP", 5),
    Residue("GLY", 5, "A"),
    Residue("GLY", 5, "B", is_observed=False),
    Residue("HIS", 6),
    Residue("ALA", 7, is_observed=False),
    Residue("ALA", 8),
    Residue("SEP", 9, is_hetero=True),
]
NUMBERS = ("-1", "0", "1", "2", "5", "5A", "5B", "6", "7", "8", "9")


def read(text, name="structure.txt"):
    return read_sequences(write(name, text))


@either_format
@pytest.mark.parametrize("models", [1, 3])
def test_chains_with_all_that_is_irregular(written, models, caplog):
    first, second = read(written({"H": CHAIN, "b": residues_of("ACDEF", 101)}, models=models))
    assert (first.name, first.letters, first.numbers) == ("9XYZ_H", "GSMKWGGHAAS", NUMBERS)
    assert first.unobserved == {1, 2, 7, 9}
    assert (second.name, second.letters, second.numbers[0], second.unobserved) == ("9XYZ_b", "ACDEF", "101", set())
    assert pickle.loads(pickle.dumps(first)).numbers == NUMBERS
    assert not caplog.messages


@either_format
def test_without_a_declared_sequence_there_are_only_the_coordinates_and_a_note(written, caplog):
    (chain,) = read(gzip.compress(written({"A": CHAIN}, entry="", declares=False).encode()), "my model.pdb.gz")
    assert (chain.name, chain.letters, chain.numbers) == ("my_model_A", "MKWGHAS", ("1", "2", "5", "5A", "6", "8", "9"))
    (message,) = caplog.messages
    assert "has a break after residue 5A" in message


@either_format
def test_a_jump_in_the_numbers_is_no_break(written, caplog):
    whole = [each._replace(is_observed=True) for each in CHAIN]
    assert read(written({"A": whole}, declares=False))[0].numbers == NUMBERS
    assert not caplog.messages


@either_format
def test_a_residue_gets_no_number_that_the_file_does_not_support(written):
    (chain,) = read(written({"A": CHAIN}, lists_missing=False))
    assert chain.letters == "GSMKWGGHAAS"
    assert all(number in ("", right) for number, right in zip(chain.numbers[:5], NUMBERS, strict=False))
    assert chain.numbers[7:] == ("6", "", "8", "9")


def test_a_bond_outweighs_numbers_that_hide_an_insertion_code():
    loop = [
        Residue(name, *number, is_observed=False)
        for name, number in [("LYS", (2, "")), ("LYS", (2, "A")), ("GLY", (3, ""))]
    ]
    (chain,) = read(as_pdb({"A": [Residue("ALA", 1), *loop, *residues_of("GP", 4)]}, lists_missing=False))
    assert chain.numbers == ("1", "", "", "", "4", "5")


@pytest.mark.parametrize("seed", range(30))
def test_a_simulated_chain_is_read_back_from_pdb(seed):
    """With three kinds of residue, the names alone would seldom say which are missing."""
    generator = random.Random(seed)
    residues = []
    number, codes = -5, iter("ABCDEFGHIJ")
    is_observed = False
    for _ in range(80):
        code = next(codes) if residues and generator.random() < 0.1 else ""
        if not code:
            number, codes = number + generator.choice([1] * 9 + [4]), iter("ABCDEFGHIJ")
        is_observed = generator.random() < (0.9 if is_observed else 0.4)
        residues.append(Residue(generator.choice(["GLY", "SER", "ALA"]), number, code, is_observed))
    (chain,) = read(as_pdb({"A": residues}))
    assert chain.letters == seq1("".join(each.name for each in residues))
    assert chain.numbers == tuple(each.label for each in residues)
    assert chain.unobserved == {position for position, each in enumerate(residues, 1) if not each.is_observed}


@either_format
def test_modified_residues_caps_and_the_names_of_force_fields(written):
    names = ["ACE", "ZZZ", "QQQ", "SEC", "UNK", "NH2"]
    chain = [Residue(name, number, is_hetero=name != "UNK") for number, name in enumerate(names)]
    assert read(written({"A": chain}, parents={"ZZZ": "TYR"}))[0].letters == "YXUX"
    simulated = [Residue(name, number) for number, name in enumerate(["HIE", "HSE", "CYX", "ALA"])]
    assert read(written({"A": simulated}, declares=False))[0].letters == "HHCA"


@either_format
@pytest.mark.parametrize("declares", [True, False])
def test_nucleic_acids(written, declares):
    dna = [Residue(name, number) for number, name in enumerate(["DA", "DC", "DG", "DT"])]
    rna = [Residue(name, number) for number, name in enumerate(["G", "N", "U", "A"])]
    assert [chain.letters for chain in read(written({"A": dna, "B": rna}, declares=declares))] == ["ACGT", "GNUA"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("writer", [PDBIO, MMCIFIO])
def test_what_biopython_writes_is_one_chain_still(writer):
    whole = [each._replace(is_observed=True) for each in CHAIN]
    output = writer()
    output.set_structure(PDBParser().get_structure("model", write("whole.pdb", as_pdb({"A": whole}))))
    output.save("again")
    (chain,) = read_sequences("again")
    assert (chain.letters, chain.numbers) == ("GSMKWGGHAAS", NUMBERS)


@pytest.mark.filterwarnings("ignore")
def test_the_first_of_two_alternatives_for_a_residue_is_taken():
    chain = [Residue("ALA", 1), Residue("SER", 2), Residue("THR", 2), Residue("GLY", 3)]
    assert read(as_pdb({"A": chain}, declares=False))[0].letters == "ASG"


def test_coordinates_that_were_edited_overrule_the_declared_sequence(caplog):
    declared, _, _ = as_pdb({"A": residues_of("ACDEF"), "B": residues_of("KLMN")}).partition("ATOM  ")
    (chain,) = read(declared + as_pdb({"A": residues_of("ACWEF")}, entry="", declares=False))
    assert (chain.name, chain.letters) == ("9XYZ_A", "ACWEF")
    assert "does not match its SEQRES" in caplog.text


def test_a_repeated_number_loses_no_residue_and_cannot_be_asked_for(cli):
    file = write("dimer.pdb", as_pdb({" ": residues_of("ACDEF") * 2}, declares=False))
    assert [(chain.name, chain.letters) for chain in read_sequences(file)] == [("9XYZ", "ACDEFACDEF")]
    cli("confidence", file, file, "--at", 2).refused("--at 2 could mean any of 2 residues")


@either_format
def test_a_structure_that_is_read_in_several_pieces(written, cli):
    file = write("large", written({"A": residues_of("ACDEFGHIKL" * 40)}, models=4))
    assert (
        cli("count", file, fasta("b.fa", b="ACDEFGHIKL"), "--max-memory", "8M", "-f", "tsv").column("a")[0] == "9XYZ_A"
    )


@either_format
def test_bad_structures(written, cli):
    with pytest.raises(InputError, match="no chain of amino acids or nucleotides"):
        read(written({"A": []}, ligands=["HOH"]))
    text = written({"A": CHAIN})
    with pytest.raises(InputError, match="check that it is complete"):
        read(text[: text.rindex("0.000" if written is as_pdb else " 0 0 ") - 8])
    cli("locate", "--known", write("known", text)).refused("is not an alignment")


def test_fasta_that_looks_a_little_like_a_structure_is_still_fasta():
    (record,) = read(">data_1\nSEQRES\nHETATM\n")
    assert (record.letters, record.numbers) == ("SEQRESHETATM", ())
