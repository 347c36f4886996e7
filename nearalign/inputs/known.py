"""A known alignment, checked against its pair."""

from nearalign.basics.feedback import flag, note
from nearalign.errors import InputError
from nearalign.inputs.settings import Settings
from nearalign.scoring.ends import Ends
from nearalign.sequences.letters import Alphabet, encode
from nearalign.sequences.pair import Pair
from nearalign.sequences.records import GAP_CHARACTERS, Record, bare_letters
from nearalign.sequences.route import Route

_ONE_GAP_CHARACTER = str.maketrans(GAP_CHARACTERS, "-" * len(GAP_CHARACTERS))


def known_route(settings: Settings, pair: Pair) -> Route | None:
    """The route of the pair's known alignment, in the sequences' own letters."""
    if pair.known is None:
        return None
    (row_a, row_b), a, b, alphabet, ends = pair.known, pair.a, pair.b, settings.alphabet, settings.ends
    if len(row_a) != len(row_b):
        raise InputError(f"the known alignment's rows have {len(row_a):,} and {len(row_b):,} columns; pad them with -")
    (row_a, before_a), (row_b, before_b) = _place(row_a, a, alphabet, ends), _place(row_b, b, alphabet, ends)
    columns = [
        (number, *column) for number, column in enumerate(zip(row_a, row_b, strict=True), 1) if column != ("-", "-")
    ]
    paired = [index for index, column in enumerate(columns) if "-" not in column]
    if ends.forbids_gaps:
        for which, column in (("first", columns[0]), ("last", columns[-1])):
            if "-" in column:
                raise InputError(
                    f"the known alignment's {which} column (column {column[0]:,}) has a gap in "
                    f"{(a if column[1] == '-' else b).name}, and the scheme forbids end gaps; "
                    f"use {flag('end_gaps', 'charge')}"
                )
    if ends.local:
        if not paired:
            raise InputError(
                f"the known alignment pairs no letters, so it is not a local alignment; use {flag('mode', 'global')}"
            )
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
    before = codes.find(wanted) if wanted and (ends.local or wanted == codes) else -1
    if before < 0:
        raise InputError(f"the known alignment is of other sequences: {_first_difference(row, record, alphabet, ends)}")
    if codes.find(wanted, before + 1) >= 0:
        note(f"the known alignment's letters occur more than once in {record.name}; the first place is used", "repeats")
    own = iter(record.letters[before:])
    return "".join([character if character == "-" else next(own) for character in row]), before


def _first_difference(row: str, record: Record, alphabet: Alphabet, ends: Ends) -> str:
    fix = "give an alignment of these very sequences"
    if ends.local:
        return f"its row for {record.name} is not a stretch of that sequence; {fix}"
    columns = [(number, letter) for number, letter in enumerate(row, 1) if letter != "-"]
    if columns and encode(row.replace("-", ""), alphabet) in encode(record.letters, alphabet):
        fix = f"for an alignment of parts, use {flag('mode', 'local')}"
    for position, ((column, letter), own) in enumerate(zip(columns, record.letters, strict=False), 1):
        if encode(letter, alphabet) != encode(own, alphabet):
            return f"column {column:,} has {letter}, but {record.name} has {own} at position {position:,}; {fix}"
    return (
        f"its row for {record.name} has {len(columns):,} letters, but the sequence has {len(record.letters):,}; {fix}"
    )
