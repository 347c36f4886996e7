"""This module has a writer that also draws what it has written."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

from nearalign.output.plots import drawing
from nearalign.output.writer import Writer

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result = TypeVar("Result")


class AlsoPlotting(Writer[Result]):
    gathers = True
    outlasts_reader = True
    bytes_of_a_column = 500

    def __init__(
        self, writer: Writer[Result], draw: Callable[[list[Result]], "Figure"], save: Callable[["Figure"], None]
    ) -> None:
        self._writer = writer
        self.take_needs_of(writer)
        self._draw = draw
        self._save = save
        self._results: list[Result] = []

    def begin(self) -> bytes:
        return self._writer.begin()

    def part(self, result: Result) -> Iterable[bytes]:
        self._results.append(result)
        return self._writer.part(result)

    def end(self) -> bytes:
        if self._results:
            with drawing():
                self._save(self._draw(self._results))
        return self._writer.end()
