import math
import os
import random

import pytest
from browser import chromium, page_opener
from running import Ran

from nearalign.cli import monitor
from nearalign.cli.app import main
from nearalign.core import logged_notes
from nearalign.engine.runtime._vector import instruction_sets, use_instruction_set

QUICK_CASES = 3  # of each test


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run a few cases of each test, and none that is marked slow")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("quick"):
        return
    cases_by_test = {}
    for item in items:
        if not item.get_closest_marker("slow"):
            cases_by_test.setdefault(item.nodeid.partition("[")[0], []).append(item)
    chosen = set()
    for name, cases in cases_by_test.items():
        chosen.update(random.Random(name).sample(cases, min(len(cases), QUICK_CASES)))
    config.hook.pytest_deselected(items=[item for item in items if item not in chosen])
    items[:] = [item for item in items if item in chosen]


@pytest.fixture(params=instruction_sets())
def every_instruction_set(request):
    use_instruction_set(request.param)
    yield
    use_instruction_set()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    logged_notes.notes_so_far.clear()  # the cases of one test call the library from the same place
    for name in ("COLUMNS", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def cli(capfd, monkeypatch):
    """Runs a command in this process. An exception that would print a traceback fails the test."""
    # Notes on the pace would depend on the machine's load.
    monkeypatch.setattr(monitor, "_SECONDS_BEFORE_A_FORECAST", math.inf)
    monkeypatch.setattr(monitor, "_SECONDS_WITHOUT_A_RESULT", math.inf)

    def run(*arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([os.fspath(word) if isinstance(word, os.PathLike) else str(word) for word in arguments])
        return Ran(ending.value.code, *capfd.readouterr())

    return run


@pytest.fixture(scope="module")
def running_browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_page(running_browser, cli):
    with page_opener(running_browser, cli) as opened:
        yield opened
