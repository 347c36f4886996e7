"""What each release printed for programs to read. Later releases print the same, byte for byte.

`outputs_1.0` is from commit 163cff0, `outputs_1.1` from 032ba34, `outputs_1.2` from ed8d7c9, and `outputs_1.3` from
release 1.3.0.
"""

import re

import pytest
from running import ROOT

import nearalign

RELEASES = ["1.0", "1.1", "1.2", "1.3"]


def folder_of(release):
    return ROOT / "tests" / f"outputs_{release}"


def recorded_outputs(release):
    """In the file, each command follows a $ on a line of its own, and its output comes below."""
    text = (folder_of(release) / "recorded.txt").read_text()
    parts = re.split(r"^\$ (.*)\n", text, flags=re.MULTILINE)
    for command, output in zip(parts[1::2], parts[2::2], strict=True):
        yield pytest.param(release, command, output, id=f"{release}: {command}")


def without_qualities(command, output):
    """The mapping quality of 255 in release 1.1 was a wrong result."""
    for format_name, earlier_fields in (("sam", 4), ("paf", 11)):
        if format_name in command.split():
            return re.sub(rf"^((?:[^@\t\n]*\t){{{earlier_fields}}})\d+", r"\1", output, flags=re.MULTILINE)
    return output


@pytest.mark.parametrize(
    ("release", "command", "output"), [case for release in RELEASES for case in recorded_outputs(release)]
)
def test_the_output_is_unchanged(cli, monkeypatch, release, command, output):
    monkeypatch.chdir(folder_of(release))
    # The headers of SAM and VCF name the version that wrote them.
    expected = re.sub(rf"(PN:nearalign\tVN:|source=nearalign ){release}\.0", rf"\g<1>{nearalign.__version__}", output)
    ran = cli(*command.split())
    assert ran.status == 0
    if release == "1.1":
        assert without_qualities(command, ran.out) == without_qualities(command, expected)
    else:
        assert ran.out == expected
