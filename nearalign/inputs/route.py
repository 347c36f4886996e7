"""One given alignment as a route through the lattice: checked against its sequences, and scored."""

import re
from dataclasses import dataclass

from nearalign.basics.feedback import note
from nearalign.errors import InputError
from nearalign.inputs.alphabet import Alphabet
from nearalign.lattice._labels import LETTER_CODES, Ends
from nearalign.scoring.costs import Costs, encode
from nearalign.sequences.records import GAP_CHARACTERS, Record, bare_letters

_GAP_RUN = re.compile("-+")
_ONE_GAP_CHARACTER = str.maketrans(GAP_CHARACTERS, "-" * len(GAP_CHARACTERS))


@dataclass(frozen=True)
class Route:
    """Two rows with no empty column, and how many letters of each sequence come before them."""

    row_a: str
    row_b: str
    before_a: int = 0
    before_b: int = 0

    def pairs(self, alphabet: Alphabet) -> list[tuple[int, int]]:
        """The letter codes of each column that is a pair."""
        columns = zip(encode(self.row_a, alphabet), encode(self.row_b, alphabet), strict=True)
        return [(code_a, code_b) for code_a, code_b in columns if code_a < LETTER_CODES and code_b < LETTER_CODES]

    def charged_gaps(self, ends: Ends) -> list[int]:
        """The length of each gap that costs something."""
        return [
            len(gap[0])
            for row in (self.row_a, self.row_b)
            for gap in _GAP_RUN.finditer(row)
            if not (ends == Ends.FREE and (gap.start() == 0 or gap.end() == len(row)))
        ]

    def cost(self, costs: Costs, alphabet: Alphabet, ends: Ends) -> int:
        letters = sum(costs.pairs[code_a * LETTER_CODES + code_b] for code_a, code_b in self.pairs(alphabet))
        return letters + sum(map(costs.gap, self.charged_gaps(ends)))


def find_route(row_a: str, row_b: str, a: Record, b: Record, alphabet: Alphabet, ends: Ends) -> Route:
    """The route of a known alignment, in the sequences' own letters."""
    if len(row_a) != len(row_b):
        raise InputError(f"the known alignment's rows have {len(row_a):,} and {len(row_b):,} columns; pad them with -")
    (row_a, before_a), (row_b, before_b) = _place(row_a, a, alphabet, ends), _place(row_b, b, alphabet, ends)
    columns = [
        (number, *column) for number, column in enumerate(zip(row_a, row_b, strict=True), 1) if column != ("-", "-")
    ]
    paired = [index for index, column in enumerate(columns) if "-" not in column]
    if ends == Ends.FORBID:
        for which, column in (("first", columns[0]), ("last", columns[-1])):
            if "-" in column:
                raise InputError(
                    f"the known alignment's {which} column (column {column[0]:,}) has a gap in "
                    f"{(a if column[1] == '-' else b).name}, and the scheme forbids end gaps; use --end-gaps charge"
                )
    if ends == Ends.LOCAL:
        if not paired:
            raise InputError("the known alignment pairs no letters, so it is not a local alignment; use --mode global")
        if paired[-1] + 1 - paired[0] < len(columns):
            note("local alignments start and end with a pair, so the known one's end gaps are left out")
        before_a += sum(column[1] != "-" for column in columns[: paired[0]])
        before_b += sum(column[2] != "-" for column in columns[: paired[0]])
        columns = columns[paired[0] : paired[-1] + 1]
    return Route("".join(column[1] for column in columns), "".join(column[2] for column in columns), before_a, before_b)


def _place(row: str, record: Record, alphabet: Alphabet, ends: Ends) -> tuple[str, int]:
    """The row in the record's own letters, and the number of the record's letters before it."""
    row = row.translate(_ONE_GAP_CHARACTER)
    codes, letters = encode(record.letters, alphabet), row.replace("-", "")
    if letters.endswith("*") and encode(letters, alphabet) != codes:
        head, _, tail = row.rpartition("*")
        row, letters = f"{head}-{tail}", bare_letters(letters)
    wanted = encode(letters, alphabet)
    before = codes.find(wanted) if wanted and (ends == Ends.LOCAL or wanted == codes) else -1
    if before < 0:
        raise InputError(f"the known alignment is of other sequences: {_first_difference(row, record, alphabet, ends)}")
    if codes.find(wanted, before + 1) >= 0:
        note(f"the known alignment's letters occur more than once in {record.name}; the first place is used", "repeats")
    own = iter(record.letters[before:])
    return "".join([character if character == "-" else next(own) for character in row]), before


def _first_difference(row: str, record: Record, alphabet: Alphabet, ends: Ends) -> str:
    fix = "give an alignment of these very sequences"
    if ends == Ends.LOCAL:
        return f"its row for {record.name} is not a stretch of that sequence; {fix}"
    columns = [(number, letter) for number, letter in enumerate(row, 1) if letter != "-"]
    if columns and encode(row.replace("-", ""), alphabet) in encode(record.letters, alphabet):
        fix = "for an alignment of parts, use --mode local"
    for position, ((column, letter), own) in enumerate(zip(columns, record.letters, strict=False), 1):
        if encode(letter, alphabet) != encode(own, alphabet):
            return f"column {column:,} has {letter}, but {record.name} has {own} at position {position:,}; {fix}"
    return (
        f"its row for {record.name} has {len(columns):,} letters, but the sequence has {len(record.letters):,}; {fix}"
    )
