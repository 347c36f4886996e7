import functools
import itertools
import math
import random
from dataclasses import dataclass
from fractions import Fraction

import brute_force
import pytest
from Bio.Seq import reverse_complement, translate
from brute_force_genes import KINDS, Genes, letters_with_signals, random_rules
from cases import FIT, OVERLAP, mode_options, mutated, random_letters

from nearalign import Neighborhood, NoAlignmentError, Scheme
from nearalign.engine.runtime._vector import instruction_sets, use_instruction_set

ENDS = [("global", rule) for rule in ("charge", "forbid", "free")]
ENDS += [("local", "forbid"), (FIT, "charge"), (OVERLAP, "charge"), ("b-start,a-end", "charge")]
CASES_OF_A_KIND = 14
COLD = 0.001

every_kind = pytest.mark.parametrize("kind", KINDS)


@dataclass
class Case:
    a: str
    b: str
    genes: Genes
    options: dict
    everything: list
    within: Fraction

    @property
    def band(self):
        return [listed for listed in self.everything if listed.excess <= self.within]

    def neighborhood(self):
        return Neighborhood(self.a, self.b, Scheme(**self.genes.rules), within=self.within, **self.options)

    def position(self, side, position):
        """Turn a position as aligned into the user's."""
        if position is not None and side == "b" and self.genes.is_minus:
            position = len(self.genes.b) + 1 - position
        return math.ceil(position / 3) if position is not None and side == self.genes.protein else position

    def columns(self, listed):
        return [(self.position("a", i), self.position("b", j)) for i, j in listed.columns]

    def stretches(self, start_a, end_a, start_b, end_b):
        if self.genes.is_minus:
            start_b, end_b = end_b, start_b
        return *(self.position("a", each) for each in (start_a, end_a)), *(
            self.position("b", each) for each in (start_b, end_b)
        )


@functools.cache
def small_cases(kind):
    generator = random.Random(kind)
    _, has_introns, protein = KINDS[kind]
    cases = []
    for (mode, end_gaps), strand in itertools.islice(itertools.cycle(itertools.product(ENDS, "+-")), CASES_OF_A_KIND):
        long, short = (6, 3) if mode == "local" else generator.choice([(8, 3), (6, 4), (5, 5)])
        lengths = (long, short) if has_introns or generator.random() < 0.5 else (short, long)
        sequences = dict(zip("ab", (letters_with_signals(generator, length) for length in lengths), strict=True))
        if protein:
            sequences[protein] = random_letters(generator, max(1, len(sequences[protein]) // 3), "MWLKVS")
        ties = generator.choice(["left", "right"])
        code = generator.choice([1, 2])
        genes = Genes(*sequences.values(), random_rules(generator, kind, end_gaps), protein, strand, code)
        everything = genes.every_alignment(mode, ties)
        within = generator.choice(everything[: generator.choice([5, 40, 200])]).excess if everything else 0
        options = {**mode_options(mode), "ties": ties, "strand": strand, "genetic_code": code}
        cases.append(Case(*sequences.values(), genes, options, everything, within))
    return cases


def cases_with_alignments(kind):
    return [case for case in small_cases(kind) if case.everything]


@every_kind
@pytest.mark.usefixtures("every_instruction_set")
def test_the_listing_is_the_same_and_in_the_documented_order(kind):
    for case in cases_with_alignments(kind):
        near = case.neighborhood()
        found = [
            (each.score, each.aligned_a, each.aligned_b, each.cigar, each.start_a, each.end_a, each.start_b, each.end_b)
            for each in near
        ]
        expected = []
        for listed in case.band:
            end_a = listed.start_a + len(listed.row_a.replace("-", "")) - 1
            end_b = listed.start_b + len(listed.row_b.replace("-", "")) - 1
            stretches = case.stretches(listed.start_a, end_a, listed.start_b, end_b)
            expected.append((listed.score, listed.row_a, listed.row_b, case.genes.cigar(listed), *stretches))
        assert found == expected
        assert near.counts(within=[10**9]) == [len(case.everything)]


def test_a_pair_whose_every_alignment_is_forbidden_is_refused():
    cases = [case for kind in KINDS for case in small_cases(kind) if not case.everything]
    assert cases
    for case in cases:
        with pytest.raises(NoAlignmentError, match="which the scheme forbids"):
            case.neighborhood()


@every_kind
def test_sites_support_and_probabilities(kind):
    for case in cases_with_alignments(kind):
        near = case.neighborhood()
        band = case.band
        best = band[0]
        sites = [(*case.stretches(*site[:4]), *site[4:6]) for site in brute_force.sites(band, best)]
        assert [site[1:7] for site in near.sites()] == sites

        agreement = [brute_force.agreement(column, band) for column in best.columns]
        assert [(column.pos_a, column.pos_b) for column in near.support()] == case.columns(best)
        assert [(column.support, column.margin) for column in near.support()] == agreement

        for temperature in (0.02, 4):  # the first is too cold for plain doubles
            shares = brute_force.probabilities(case.everything, temperature)
            found = [column.probability for column in near.confidence(temperature=temperature)]
            assert found == pytest.approx([shares[column] for column in best.columns], abs=1e-7)


@every_kind
def test_a_known_alignment_has_its_score(kind):
    generator = random.Random(1)
    for case in cases_with_alignments(kind):
        if case.options.get("mode") == "global":
            for listed in generator.choices(case.everything, k=5):
                assert case.neighborhood().locate(listed.row_a, listed.row_b).score == listed.score


@every_kind
@pytest.mark.usefixtures("every_instruction_set")
def test_a_longer_pair_with_checkpoints(kind):
    a, b, genes, options = longer_case(kind)
    whole = Neighborhood(a, b, Scheme(**genes.rules), within=[0, 2], **options)
    near = Neighborhood(a, b, Scheme(**genes.rules), within=[0, 2], max_memory=600_000, **options)
    assert near._search.lattice.block_count > whole._search.lattice.block_count == 1
    assert near.counts() == whole.counts()
    assert list(near[:20]) == list(whole[:20])
    # So cold that only the optimal alignments have any weight, and each has the same.
    assert log_weight(kind, COLD) - float(near.optimum) / COLD == pytest.approx(math.log(near.counts()[0]), abs=1e-6)


@every_kind
@pytest.mark.parametrize("mode", ["global", "local"])
def test_rows_of_many_vectors_give_what_the_portable_code_gives(kind, mode, request):
    """The two steps of a row run side by side only in a long one. Brute force checks that with one lane."""
    request.addfinalizer(use_instruction_set)
    a, b, genes, options = longer_case(kind)
    near = functools.partial(
        Neighborhood, 5 * a, 5 * b, Scheme(**genes.rules), within=[0, 3], **options | {"mode": mode}
    )
    use_instruction_set("portable")
    expected = near()
    expected_results = expected.optimum, expected.counts()
    for instruction_set in instruction_sets():
        use_instruction_set(instruction_set)
        found = near()
        assert (found.optimum, found.counts()) == expected_results


@every_kind
def test_probabilities_of_a_longer_pair(kind):
    a, b, genes, options = longer_case(kind)
    near = Neighborhood(a, b, Scheme(**genes.rules), max_memory=1_000_000, **options)
    result = near.confidence(temperature=5).result
    pairs = [(step.used_a, step.used_b) for step in result.alignment.steps() if step.has_a and step.has_b]
    probabilities = [column.probability for column in result.rows if column.pos_a and column.pos_b]
    probability, least_likely = min(zip(probabilities, pairs, strict=True))
    assert probability == pytest.approx(1 - math.exp(log_weight(kind, 5, least_likely) - log_weight(kind, 5)), abs=1e-7)


@functools.cache
def log_weight(kind, temperature, without=None):
    *_, genes, options = longer_case(kind)
    return genes.log_weight(temperature, options["mode"] == "fit", without)


@functools.cache
def longer_case(kind):
    generator = random.Random(kind)
    *_, protein = KINDS[kind]
    mode, strand = list(itertools.product(["global", "fit"], "-+"))[list(KINDS).index(kind) % 4]
    b = random_letters(generator, 90)
    intron = "GT" + letters_with_signals(generator, 20) + "AG"
    a = letters_with_signals(generator, 10) + mutated(generator, b[:50], 0.2) + intron + b[50:]
    sequences = {"a": a, "b": b if strand == "+" else reverse_complement(b)}
    if protein == "a":
        sequences["a"] = translate(a[: len(a) // 3 * 3]).replace("*", "L")
    elif protein == "b":
        sequences = {"a": a if strand == "+" else reverse_complement(a), "b": translate(b).replace("*", "L")}
    rules = random_rules(generator, kind, "charge") | {"gap_open": 5, "gap_extend": 2}
    if "frameshift" in rules:
        rules["frameshift"] = 4
    if "intron_cost" in rules:
        rules |= {"intron_cost": 12, "intron_gc": 2, "intron_other": 5}
    genes = Genes(*sequences.values(), rules, protein, strand)
    return *sequences.values(), genes, {"mode": mode, "strand": strand}
