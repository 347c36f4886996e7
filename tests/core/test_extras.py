"""The advice for a missing extra works from any folder, and installs what the extra would."""

import os
import re
import shlex
import sys
import tomllib
from pathlib import Path

import pytest
from running import PAIR, ROOT, on_a_terminal, read_terminal

from nearalign import InputError
from nearalign.core.extras import EXTRAS, require_extra


def advised_command(name, monkeypatch):
    monkeypatch.setitem(sys.modules, EXTRAS[name].modules[-1], None)
    with pytest.raises(InputError) as raised:
        require_extra(name)
    return shlex.split(str(raised.value).partition("run: ")[2])


@pytest.mark.parametrize("name", EXTRAS)
def test_the_advice_names_the_packages_of_the_extra(name, monkeypatch):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"][name]
    packages = [re.sub(">=.*", "", requirement) for requirement in declared]
    assert advised_command(name, monkeypatch)[1:] == ["-m", "pip", "install", *packages]


def test_the_advice_names_the_python_that_runs_nearalign(tmp_path, monkeypatch):
    python = tmp_path / "my environment" / "python"
    python.parent.mkdir()
    python.touch(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    assert advised_command("plot", monkeypatch)[0] == str(python)
    monkeypatch.setenv("PATH", str(python.parent), prepend=os.pathsep)
    assert advised_command("plot", monkeypatch)[0] == "python"


def test_a_narrow_terminal_gets_the_command_on_one_line():
    Path("sitecustomize.py").write_text("import sys; sys.modules['plotly'] = None")
    with on_a_terminal("report", *PAIR, "-o", "page.html", COLUMNS="30", PYTHONPATH=".") as (_, screen):
        lines = read_terminal(screen).decode().splitlines()
    assert len(lines) > 2
    assert shlex.split(lines[-1])[1:] == ["-m", "pip", "install", "jinja2", "plotly"]
