"""help() is enough to use the library: every parameter, result and field is explained, and the examples run."""

import dataclasses
import doctest
import inspect
import re

import pytest

import nearalign
from nearalign import Neighborhood, Paths

NEAR = Neighborhood("ACGTTTGA", "ACGTTGA", "blastn")
PUBLIC = [getattr(nearalign, name) for name in nearalign.__all__ if not name.endswith("Error")]
SAMPLE = nearalign.variants("ACGTTTGA", "ACGTCTGA", regions="2..6", alleles=True, per_read=True, max_evalue=100)
TRUST = nearalign.trust(["ACGTTTGA", "ACGTT-GA"])
SEQUENCES_OF_ROWS = [type(NEAR.support()), type(NEAR.confidence()), type(SAMPLE), type(TRUST)]
ROWS = [
    NEAR.a,
    NEAR[0],
    NEAR.sites()[0],
    NEAR.locate("ACGTTTGA", "ACGTT-GA"),
    NEAR.support()[0],
    NEAR.support().regions()[0],
    NEAR.confidence()[0],
    NEAR.confidence().regions()[0],
    Paths([("A", "B", 1)])[0],
    SAMPLE[0],
    SAMPLE.counts[0],
    SAMPLE.regions[0],
    SAMPLE.alleles[0],
    SAMPLE.per_read[0],
    SAMPLE.per_read[0].variants[0],
    next(nearalign.sweep("ACGT", "AGT", gap_open=1)),
    nearalign.sweep_exact("ACGT", "AGT", gap_open=(1, 2))[0],
    nearalign.sweep_exact("ACGT", "AGT", gap_open=(1, 2), gap_extend=(1, 2))[0],
]


def public_methods(cls):
    for name, member in inspect.getmembers(cls, inspect.isroutine):
        is_ours = str(getattr(member, "__module__", "")).startswith("nearalign")
        if is_ours and not name.startswith("_") and "inside the package" not in (member.__doc__ or ""):
            yield member


CLASSES = [each for each in PUBLIC if inspect.isclass(each)] + SEQUENCES_OF_ROWS
CALLABLES = [each for each in PUBLIC if each is not nearalign.Alignment]
CALLABLES += dict.fromkeys(method for cls in CLASSES for method in public_methods(cls))


def section(documented, *titles):
    found = re.search(rf"^(?:{'|'.join(titles)})\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", inspect.getdoc(documented), re.M | re.S)
    return found[1] if found else ""


def explained_names(text):
    """Those that head an entry with some words under it."""
    entries = re.findall(r"^([\w*, ]+?)(?: : .*)?\n    \S", text, re.M)
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize("documented", CALLABLES, ids=lambda each: each.__qualname__)
def test_parameters_results_and_errors_are_explained(documented):
    parameters = set(inspect.signature(documented).parameters) - {"self"}
    assert explained_names(section(documented, "Parameters")) == parameters
    if not inspect.isclass(documented):
        assert section(documented, "Returns", "Yields")
    if parameters:
        assert "Error" in section(documented, "Raises")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: type(row).__name__)
def test_the_fields_of_results_are_explained(row):
    fields = row._fields if isinstance(row, tuple) else [field.name for field in dataclasses.fields(row)]
    assert set(fields) <= explained_names(section(type(row), "Attributes"))


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_classes_and_their_properties_are_explained(cls):
    properties = inspect.getmembers(cls, lambda member: isinstance(member, property))
    assert cls.__doc__
    assert [name for name, member in properties if not name.startswith("_") and not member.__doc__] == []


@pytest.mark.parametrize(
    "documented", [each for each in CALLABLES if section(each, "Examples")], ids=lambda each: each.__qualname__
)
def test_examples(documented):
    names = {name: getattr(nearalign, name) for name in nearalign.__all__}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(documented), names, documented.__name__, None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(example)
    assert outcome.attempted
    assert not outcome.failed
