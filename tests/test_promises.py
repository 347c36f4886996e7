"""What released programs and files rely on. Add to these lists; never change or remove an entry."""

import copy
import dataclasses
import inspect
import json
import math
import pickle
import random
from fractions import Fraction

import pytest
from running import FIGURE_1, KNOWN, PAIR, ROOT

import nearalign
from nearalign import Scheme

SHARED = "--pct --within --format -f --output -o --columns --quiet -q --max-memory"
PAIRS = (
    f"{SHARED} --paired --a-id --b-id --alphabet --preset --mode --end-gaps --matrix --match --mismatch --gap-open "
    "--gap-extend --jobs -j --scheduler"
)
SELECTING = "--limit --all --every --rank --sample --seed"
FLAGS = {
    "run": f"{PAIRS} {SELECTING}",
    "count": PAIRS,
    "locate": f"{PAIRS} --known",
    "sweep": f"{PAIRS} --known --exact --plot",
    "support": f"{PAIRS} --known --min-support --regions --all-cells --plot",
    "paths": f"{SHARED} {SELECTING} --source --target --maximize",
    "presets": "--help",
}
SWEPT = "a b gap_open gap_extend mismatch optimum band limit count"
EXACT = "a b parameter from to intercept slope count"
SUPPORT = "a b column pos_a pos_b letter_a letter_b support margin"
COLUMNS = [
    (
        ["run", *PAIR],
        "a b rank score excess pct band matches mismatches gaps gap_letters start_a end_a start_b end_b cigar "
        "aligned_a aligned_b",
    ),
    (["count", *PAIR], "a b optimum band limit count"),
    (["locate", "--known", KNOWN], "a b optimum score excess pct band better tied"),
    (["sweep", *PAIR, "--gap-open", "1..2"], SWEPT),
    (["sweep", "--known", KNOWN, "--gap-open", "1..2"], f"{SWEPT} known_score known_pct"),
    (["sweep", *PAIR, "--exact", "--gap-open", "1..2"], EXACT),
    (["sweep", "--known", KNOWN, "--exact", "--gap-open", "1..2"], f"{EXACT} known_optimal"),
    (["support", *PAIR], SUPPORT),
    (["support", *PAIR, "--all-cells"], SUPPORT),
    (["support", *PAIR, "--regions"], "a b start_column end_column start_a end_a start_b end_b min_support min_margin"),
    (["paths", FIGURE_1], "rank length excess pct band path"),
]
ENDS = "--free-ends --strand --ties --iupac"
KNOWNS = "--known --genetic-code"
UNBANDED = PAIRS.replace("--pct --within ", "")
FLAGS_OF_1_1 = {
    "run": f"{ENDS} --full",
    "count": ENDS,
    "locate": f"{ENDS} {KNOWNS}",
    "sweep": f"{ENDS} {KNOWNS} --summary --core",
    "support": f"{ENDS} {KNOWNS} --min-margin --plot-range --full",
    "sites": f"{PAIRS} {ENDS} --full",
    "alternatives": f"{PAIRS} {ENDS} --min-new --limit --full",
    "confidence": f"{UNBANDED} {ENDS} {KNOWNS} --temperature --consensus --regions --min-probability --all-cells "
    "--plot --plot-range --full",
    "report": f"{PAIRS.replace('--format -f ', '').replace('--columns ', '')} {ENDS} {KNOWNS} --temperature",
}
CONFIDENCE = "a b column pos_a pos_b letter_a letter_b probability"
COLUMNS_OF_1_1 = [
    (["count", *PAIR, "--strand", "both"], "a b strand optimum band limit count"),
    (["sites", *PAIR], "a b site start_a end_a start_b end_b shift count cigar left_cigar"),
    (["alternatives", *PAIR], COLUMNS[0][1].replace("rank", "alternative").replace("band", "new_pairs")),
    (["confidence", *PAIR], CONFIDENCE),
    (["confidence", *PAIR, "--all-cells"], CONFIDENCE),
    (
        ["sweep", "--known", KNOWN, "--exact", "--gap-open", "1..2", "--gap-extend", "1..2"],
        "a b region x y intercept slope_x slope_y count vertices known_optimal",
    ),
    (
        ["sweep", "--known", KNOWN, "--summary", "--gap-open", "1..2"],
        "gap_open gap_extend mismatch pairs recovered optimal mean_excess",
    ),
]
CHOICES = "free_ends strand iupac ties genetic_code"
ARGUMENTS_OF_1_1 = {
    "Neighborhood": CHOICES,
    "Scheme": "temperature",
    "map_pairs": CHOICES,
    "plot": "min_probability plot_range",
    "sweep": CHOICES,
    "sweep_exact": CHOICES,
}
SEQUENCE_COMMANDS = ["run", "count", "locate", "sweep", "support", "sites", "alternatives", "confidence", "report"]
FLAGS_OF_1_2 = dict.fromkeys(
    SEQUENCE_COMMANDS,
    "--long-open --long-extend --circular --max-evalue --min-identity --iupac-in "
    "--pair-scores --model --score-step --save-scores",
)
ARGUMENTS_OF_1_2 = {
    "Neighborhood": "circular max_evalue min_identity iupac_in pair_scores score_step model",
    "Scheme": "long_open long_extend model model_weight model_offset",
    "map_pairs": "circular max_evalue min_identity iupac_in score_step model",
    "sweep": "long_open long_extend circular max_evalue min_identity iupac_in pair_scores score_step model",
    "sweep_exact": "circular max_evalue min_identity iupac_in pair_scores score_step model",
}
OF_A_PAIR_IN_1_3 = "--genetic-code --frameshift --split-codon --force --forbid --identity"
FLAGS_OF_1_3 = dict.fromkeys(SEQUENCE_COMMANDS, OF_A_PAIR_IN_1_3) | {
    "run": f"{OF_A_PAIR_IN_1_3} --digits",
    "count": f"{OF_A_PAIR_IN_1_3} --digits",
    "sweep": f"{OF_A_PAIR_IN_1_3} --digits --sites",
    "support": f"{OF_A_PAIR_IN_1_3} --digits --at",
    "confidence": f"{OF_A_PAIR_IN_1_3} --at --mask",
    "variants": "--assemblies --per-file --mates --min-quality --min-depth --summary --annotation --genetic-code",
    "trust": "--preset --alphabet --genetic-code --model --min-probability --mask --per-sequence --table --plot --full "
    "--format -f --output -o --columns --quiet -q --jobs -j --scheduler --max-memory",
}
ARGUMENTS_OF_1_3 = {
    "Neighborhood": "force forbid identity digits",
    "Scheme": "codon_matrix stop frameshift split_codon intron_cost intron_gc intron_other intron_min_length",
    "map_pairs": "force forbid identity digits",
    "sweep": "frameshift split_codon force forbid identity digits",
    "sweep_exact": "frameshift split_codon force forbid identity digits",
}
BANDS = "pct within"
MODEL = "mode alphabet max_memory"
ARGUMENTS = {
    "Neighborhood": f"a b scheme {BANDS} {MODEL}",
    "Paths": f"edges source target maximize {BANDS} max_memory",
    "Scheme": "kind match mismatch matrix gap_open gap_extend gap_log gap_weights end_gaps alphabet name description",
    "map_pairs": f"function pairs scheme {BANDS} {MODEL} jobs scheduler",
    "plot": "result title min_support",
    "read_alignment": "file a b",
    "read_sequences": "file",
    "sweep": f"a b scheme gap_open gap_extend mismatch known {BANDS} {MODEL}",
    "sweep_exact": f"a b scheme gap_open gap_extend mismatch known {MODEL}",
}
ERRORS = ["InputError", "LimitError", "MemoryLimitError", "NearalignError", "NoAlignmentError", "SchemeError"]


@pytest.mark.parametrize("command", FLAGS)
def test_flags_are_in_the_help(cli, command):
    text = cli(command, "--help").out
    assert set(FLAGS[command].split()) <= set(text.replace(",", " ").split())
    assert f"nearalign {command}" in text.partition("Examples:")[2]
    assert command in cli("--help").out


@pytest.mark.parametrize("command", FLAGS_OF_1_1)
def test_flags_of_1_1_are_in_the_help(cli, command):
    assert set(FLAGS_OF_1_1[command].split()) <= set(cli(command, "--help").out.replace(",", " ").split())


@pytest.mark.parametrize(("arguments", "columns"), COLUMNS_OF_1_1)
def test_columns_of_1_1(cli, arguments, columns):
    assert cli(*arguments, "-f", "tsv").lines[0].split() == columns.split()
    assert list(json.loads(cli(*arguments, "-f", "jsonl").lines[0])) == columns.split()


@pytest.mark.parametrize("name", ARGUMENTS_OF_1_1)
def test_library_arguments_of_1_1(name):
    promised = f"{ARGUMENTS[name]} {ARGUMENTS_OF_1_1[name]}".split()
    assert list(inspect.signature(getattr(nearalign, name)).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("command", FLAGS_OF_1_2)
def test_flags_of_1_2_are_in_the_help(cli, command):
    assert set(FLAGS_OF_1_2[command].split()) <= set(cli(command, "--help").out.replace(",", " ").split())


@pytest.mark.parametrize("name", ARGUMENTS_OF_1_2)
def test_library_arguments_of_1_2(name):
    promised = f"{ARGUMENTS[name]} {ARGUMENTS_OF_1_1[name]} {ARGUMENTS_OF_1_2[name]}".split()
    assert list(inspect.signature(getattr(nearalign, name)).parameters)[: len(promised)] == promised


def test_the_names_of_variants(cli):
    flags = "--region --min-share --alleles --per-read --plot --full --circular --mode --strand --preset --jobs"
    assert set(flags.split()) <= set(cli("variants", "--help").out.replace(",", " ").split())
    promised = (
        "references reads scheme regions min_share alleles per_read mode free_ends circular strand iupac iupac_in "
        "max_evalue min_identity max_memory jobs scheduler"
    )
    assert list(inspect.signature(nearalign.variants).parameters)[:18] == promised.split()


@pytest.mark.parametrize("command", FLAGS_OF_1_3)
def test_flags_of_1_3_are_in_the_help(cli, command):
    assert set(FLAGS_OF_1_3[command].split()) <= set(cli(command, "--help").out.replace(",", " ").split())


@pytest.mark.parametrize("name", ARGUMENTS_OF_1_3)
def test_library_arguments_of_1_3(name):
    promised = f"{ARGUMENTS[name]} {ARGUMENTS_OF_1_1[name]} {ARGUMENTS_OF_1_2[name]} {ARGUMENTS_OF_1_3[name]}".split()
    assert list(inspect.signature(getattr(nearalign, name)).parameters)[: len(promised)] == promised


def test_the_arguments_of_variants_and_trust_in_1_3():
    of_variants = "min_depth assemblies per_file mates min_quality annotation genetic_code"
    assert list(inspect.signature(nearalign.variants).parameters)[18:25] == of_variants.split()
    of_trust = "alignment scheme alphabet genetic_code model max_memory jobs scheduler"
    assert list(inspect.signature(nearalign.trust).parameters)[:8] == of_trust.split()


def test_version(cli):
    assert cli("--version").lines == [f"nearalign {nearalign.__version__}"]
    assert f"## {nearalign.__version__}" in (ROOT / "CHANGELOG.md").read_text()


@pytest.mark.parametrize(("arguments", "columns"), COLUMNS)
@pytest.mark.slow
def test_columns_in_tsv_json_and_pandas(cli, arguments, columns):
    pandas = pytest.importorskip("pandas")
    assert cli(*arguments, "-o", "out.tsv").lines == []
    table = pandas.read_csv("out.tsv", sep="\t")
    objects = [json.loads(line) for line in cli(*arguments, "--format", "jsonl").lines]
    assert list(table.columns) == list(objects[0]) == columns.split()
    for row, values in zip(table.to_dict("records"), objects, strict=True):
        for name, value in values.items():
            if value is None:
                assert pandas.isna(row[name])
            elif name in ("from", "to"):
                assert str(row[name]) == value
            else:
                assert row[name] == pytest.approx(" ".join(value) if name == "path" else value)


def test_library_names_and_arguments():
    assert sorted(nearalign.__all__) == sorted([*ARGUMENTS, *ERRORS, "Alignment", "variants", "trust"])
    for name, arguments in ARGUMENTS.items():
        assert (
            list(inspect.signature(getattr(nearalign, name)).parameters)[: len(arguments.split())] == arguments.split()
        )
    assert all(issubclass(getattr(nearalign, name), nearalign.NearalignError) for name in ERRORS)
    assert [field.name for field in dataclasses.fields(nearalign.Alignment)] == COLUMNS[0][1].split()


def test_a_seed_always_draws_the_same_ranks(cli):
    generator = random.Random(7)
    ranks = set()
    for top in range(1312, 1317):
        rank = generator.randrange(top + 1) + 1
        ranks.add(top + 1 if rank in ranks else rank)
    assert cli("run", *PAIR, "--sample", 5, "--seed", 7, "-f", "tsv").column("rank") == list(map(str, sorted(ranks)))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "affine",
            {
                "kind": "distance",
                "match": 0,
                "mismatch": 1,
                "gap_open": "2.5",
                "gap_extend": 1,
                "end_gaps": "forbid",
                "alphabet": "nucleotide",
            },
        ),
        (
            "listed",
            {
                "kind": "similarity",
                "matrix": "PAM250",
                "gap_weights": [3, 4, "4.5"],
                "gap_extend": Fraction(1, 4),
                "end_gaps": "free",
                "alphabet": "protein",
            },
        ),
        (
            "log",
            {"kind": "distance", "matrix": {"A": {"A": 0, "N": "0.5"}, "N": {"N": 0}}, "gap_open": 3, "gap_log": 2},
        ),
    ],
)
def test_preset_files_of_version_1_open(name, expected):
    scheme = Scheme.load(ROOT / "tests" / "presets_1.0" / f"{name}.yaml")
    wanted = Scheme(**expected)
    assert scheme == wanted
    assert scheme.description == f"A preset with {name} gap weights"


def test_preset_files_of_version_1_1_open():
    warm = Scheme.load(ROOT / "tests" / "presets_1.1" / "warm.yaml")
    assert warm.temperature == pytest.approx(3 / math.log(2))
    assert (warm.kind, warm.match, warm.mismatch, warm.gap_open, warm.gap_extend) == ("similarity", 2, -3, 5, 2)
    negative = Scheme.load(ROOT / "tests" / "presets_1.1" / "negative_open.yaml")
    assert negative == Scheme(kind="distance", match=0, mismatch=1, gap_open=-0.5, gap_extend=1.5, temperature=0.4)


def test_preset_files_of_version_1_2_open():
    two_piece = Scheme.load(ROOT / "tests" / "presets_1.2" / "two_piece.yaml")
    assert [two_piece.gap_weight(length) for length in (1, 10, 100)] == [7, 25, 31]
    with_model = Scheme.load(ROOT / "tests" / "presets_1.2" / "with_model.yaml")
    assert with_model.model == "facebook/esm2_t12_35M_UR50D"
    assert (with_model.model_weight, with_model.model_offset) == (Fraction(3, 2), -1)


def test_preset_files_of_version_1_3_open():
    codons = Scheme.load(ROOT / "tests" / "presets_1.3" / "codons.yaml")
    letters = {"kind": "similarity", "match": 2, "mismatch": -1, "gap_open": 39, "gap_extend": 1}
    assert codons == Scheme(**letters, codon_matrix="BLOSUM62", stop=-20, frameshift=60, split_codon="forbid")
    introns = Scheme.load(ROOT / "tests" / "presets_1.3" / "introns.yaml")
    assert (introns.intron_cost, introns.intron_gc, introns.intron_other, introns.intron_min_length) == (22, 6, 14, 20)


@pytest.mark.parametrize("suffix", ["npy", "tsv"])
def test_tables_that_1_2_saved_open_whole(suffix):
    """Release 1.2.0 wrote them with --save-scores, from scores.tsv."""
    folder = ROOT / "tests" / "outputs_1.2"
    pair = nearalign.read_sequences(folder / "short.fa")
    saved, original = (
        nearalign.Neighborhood(*pair, "blastn", pair_scores=folder / name, within=4)
        for name in (f"saved_scores.{suffix}", "scores.tsv")
    )
    assert saved.pair_scores.any()
    assert saved.pair_scores.tolist() == original.pair_scores.tolist()
    assert (saved.optimum, saved.count) == (original.optimum, original.count)


def on_both_strands():
    """b is its own reverse complement, so its two alignments differ in nothing but the strand."""
    return [nearalign.Neighborhood("AACGTT", "AACGTT", strand=strand) for strand in ("plus", "minus")]


def test_an_alignment_keeps_its_strand_though_that_is_not_a_field():
    plus, minus = (near[0] for near in on_both_strands())
    assert (plus.strand, minus.strand) == ("+", "-")
    assert dataclasses.astuple(plus) == dataclasses.astuple(minus)
    assert len({plus, minus}) == 2
    for same in (copy.copy(minus), copy.deepcopy(minus), dataclasses.replace(minus), pickle.loads(pickle.dumps(minus))):
        assert (same, hash(same), same.strand) == (minus, hash(minus), "-")
    assert nearalign.Alignment(*(getattr(plus, name) for name in plus.__match_args__)) == plus
    with pytest.raises(dataclasses.FrozenInstanceError):
        plus.rank = 2


def test_the_fields_of_an_alternative():
    (alternative,) = on_both_strands()[1].alternatives(limit=1)
    columns = COLUMNS[0][1].replace("rank", "strand alternative").replace("band", "new_pairs")
    assert list(dataclasses.asdict(alternative)) == columns.split()
    assert (alternative.strand, alternative.identity, str(alternative)) == ("-", 100, "AACGTT\nAACGTT")
    assert alternative.to_biopython().coordinates.tolist() == [[0, 6], [6, 0]]
