"""This module writes one alignment and its posterior probabilities as Stockholm, with the PP lines of HMMER."""

import re
from collections import Counter
from collections.abc import Iterator

from nearalign.core.pair import Pair
from nearalign.core.records import Record
from nearalign.inputs.workload import Workload
from nearalign.output.text.style import as_bytes, visible
from nearalign.output.writer import Writer
from nearalign.results.confidence import BEST_ALIGNMENT, ConfidenceResult


class StockholmWriter(Writer[ConfidenceResult]):
    def __init__(self, workload: Workload) -> None:
        # HMMER needs each of several alignments to have a name of its own.
        self._gives_names = workload.size > 1
        self.gathers = workload.pairing.may_repeat_names
        self._times_named: Counter[str] = Counter()

    def part(self, result: ConfidenceResult) -> Iterator[bytes]:
        pair = result.pair
        alignment = result.alignment
        name_a = _name(pair.a, *pair.stretch_of_a(alignment.start_a, alignment.end_a))
        # On the reverse strand the start is the greater, as Stockholm has it.
        name_b = _name(pair.b, pair.position_in_b(alignment.start_b), pair.position_in_b(alignment.end_b))
        if name_b == name_a:
            name_b += "_2"

        marks = "".join([probability_mark(column.probability) for column in result.rows])
        entries = [
            (name_a, alignment.row_a),
            (f"#=GR {name_a} PP", _marks_of_letters(alignment.row_a, marks)),
            (name_b, alignment.row_b),
            (f"#=GR {name_b} PP", _marks_of_letters(alignment.row_b, marks)),
            ("#=GC PP_cons", marks),
        ]
        heading = ["# STOCKHOLM 1.0"]
        if self._gives_names:
            heading.append(f"#=GF ID {self._name_of_the_alignment(pair)}")
        # Reports may change their words, but a file's must stay as they were released.
        subject = "rank 1" if result.subject == BEST_ALIGNMENT else result.subject
        heading.append(f"#=GF CC {subject} at temperature {result.temperature.value:.6g}")
        yield as_bytes([*heading, "", *labelled_lines(entries), "//"])

    def _name_of_the_alignment(self, pair: Pair) -> str:
        name = f"{as_one_word(pair.a.name)}_vs_{as_one_word(pair.b.name)}"
        if pair.is_reverse_strand:
            name += "_minus"
        if not self.gathers:
            return name
        self._times_named[name] += 1
        return name if self._times_named[name] == 1 else f"{name}_{self._times_named[name]}"


def labelled_lines(entries: list[tuple[str, str]]) -> Iterator[str]:
    """Each entry is a label and a row. The rows are lined up."""
    width = max(len(label) for label, _ in entries)
    return (f"{label:{width}} {text}" for label, text in entries)


def probability_mark(probability: float) -> str:
    """Return the nearest tenth, with * for 0.95 or more."""
    tenths = int(10 * probability + 0.5)
    return "*" if tenths >= 10 else str(tenths)


def _marks_of_letters(row: str, marks: str) -> str:
    return "".join(["." if letter == "-" else mark for letter, mark in zip(row, marks, strict=True)])


def _name(record: Record, start: int, end: int) -> str:
    name = as_one_word(record.name)
    is_whole = start == 1 and end == len(record.letters)
    return name if is_whole else f"{name}/{start}-{end}"


def as_one_word(name: str) -> str:
    """Nor may it start as a comment or as the end of the alignment does."""
    return re.sub(r"^(?=#|//)|\s", "_", visible(name))
