import os

import pytest
from running import Ran

from nearalign.cli.app import main
from nearalign.runtime._vector import instruction_sets, use_instruction_set


@pytest.fixture(params=instruction_sets())
def every_instruction_set(request):
    use_instruction_set(request.param)
    yield
    use_instruction_set()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("COLUMNS", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def cli(capfd):
    """Runs a command in this process. An exception that would print a traceback fails the test."""

    def run(*arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([os.fspath(word) if isinstance(word, os.PathLike) else str(word) for word in arguments])
        return Ran(ending.value.code, *capfd.readouterr())

    return run
