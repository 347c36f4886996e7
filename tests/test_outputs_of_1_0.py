"""What release 1.0.0 (commit 163cff0) printed for programs to read. Later releases print the same, byte for byte."""

import re

import pytest
from running import ROOT

FOLDER = ROOT / "tests" / "outputs_1.0"
_, *PARTS = re.split(r"^\$ (.*)\n", (FOLDER / "recorded.txt").read_text(), flags=re.MULTILINE)
RECORDED = dict(zip(PARTS[::2], PARTS[1::2], strict=True))


@pytest.mark.parametrize("command", RECORDED)
def test_the_output_is_unchanged(cli, monkeypatch, command):
    monkeypatch.chdir(FOLDER)
    ran = cli(*command.split())
    assert (ran.status, ran.out) == (0, RECORDED[command])
