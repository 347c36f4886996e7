"""This module has what text reports have in common."""

from collections.abc import Iterable, Iterator

from nearalign.output.text.style import TextStyle, as_bytes
from nearalign.output.writer import Result_contra, Writer


class Report(Writer[Result_contra]):
    """It is a writer whose parts are lines."""

    shows_rank_1 = True
    shows_identities = True
    shows_effect = True
    between_pairs = b"\n"
    bytes_of_a_column = 100

    def __init__(self, style: TextStyle) -> None:
        self.style = style

    def part(self, result: Result_contra) -> Iterator[bytes]:
        yield as_bytes(self.lines(result))

    def lines(self, result: Result_contra) -> Iterable[str]:
        raise NotImplementedError
