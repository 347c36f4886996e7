"""FASTA in its many dialects, and bare sequences. Gaps are kept.

Biopython's FASTA parsers each take one kind of comment and pass any other character on as a letter, so they could
neither read every dialect nor say where a file is wrong.
"""

import re

from nearalign.basics.exact import excerpt
from nearalign.basics.feedback import note
from nearalign.errors import InputError
from nearalign.sequences.records import NOT_IN_A_SEQUENCE, Record

_COMMENT = re.compile(r"(?:^|\s)[;#!].*")
# A number between two letters is not a position, and stays to be reported.
_POSITION = re.compile(r"(?:^|(?<=\s))\d[\d,]*(?=\s|$|[A-Za-z]{3})|(?<=[A-Za-z]{3})\d+$")
_FLAT_FILE_LINES = ("ORIGIN", "//")
_ONLY_BASES = re.compile(r"[ACGTUNacgtun.~-]+")
_HEADER = re.compile(r"^[^\S\n]*>(.*)", re.MULTILINE)


def parse_fasta(text: str, label: str, default_name: str) -> list[Record]:
    preamble, *parts = _HEADER.split(text)
    if not parts:
        _check_bare(text, label)
        return [Record(default_name, _letters(text, label, 1), label)]
    _check_title(preamble, label)
    records = []
    line = 1 + preamble.count("\n")
    for header, body in zip(parts[0::2], parts[1::2], strict=True):
        name = next(iter(header.replace("\x01", " ").split(maxsplit=1)), default_name)
        records.append(Record(name, _letters(body, f"{label}, record {name}", line), label))
        line += body.count("\n")
    return records


def _letters(body: str, place: str, first_line: int) -> str:
    joined = body.replace("\n", "")
    if not NOT_IN_A_SEQUENCE.search(joined) and "\nORIGIN\n" not in f"\n{body}":
        return joined
    pieces: list[str] = []
    for number, line in enumerate(body.split("\n"), first_line):
        piece = "".join(_blocks(line))
        if stray := NOT_IN_A_SEQUENCE.search(piece):
            if ">" in piece:
                raise InputError(
                    f"{place}, line {number}: a header starts in the middle of the line, as when two files are joined "
                    "without a newline; put a line break before the >"
                )
            position = sum(map(len, pieces)) + stray.start() + 1
            raise InputError(
                f"{place}, line {number}: {stray[0]!r} at position {position} is not a sequence letter; "
                "remove it, or start the line with > if it is a header or with ; if it is a comment"
            )
        pieces.append(piece)
    return "".join(pieces)


def _blocks(line: str) -> list[str]:
    """A line's runs of letters, without comments and position numbers."""
    line = _COMMENT.sub("", line).strip()
    return [] if line in _FLAT_FILE_LINES else _POSITION.sub("", line).split()


def _check_title(preamble: str, label: str) -> None:
    """Text above the first header is skipped, unless it may be a sequence that lost its own header."""
    for number, line in enumerate(preamble.split("\n"), 1):
        blocks = _blocks(line)
        if not blocks:
            continue
        letters = "".join(blocks).partition(">")[0]
        in_blocks = len(letters) >= 20 and (len(blocks) == 1 or {len(block) for block in blocks[:-1]} == {10})
        if (in_blocks and not NOT_IN_A_SEQUENCE.search(letters)) or (
            len(letters) >= 4 and _ONLY_BASES.fullmatch(letters)
        ):
            raise InputError(
                f"{label}, line {number}: letters stand above the first header; "
                "give them a header line starting with >, or start the line with ; if it is a title"
            )
        note(f"{label}, line {number}: skipped {excerpt(line.strip())}, above the first header", f"title of {label}")


def _check_bare(text: str, label: str) -> None:
    """Without a header, words could pass for a protein. Refuse what is not laid out like a sequence."""
    lines = [(number, blocks) for number, line in enumerate(text.split("\n"), 1) if (blocks := _blocks(line))]
    for number, blocks in lines:
        letters = "".join(blocks)
        if _ONLY_BASES.fullmatch(letters) or ">" in letters:
            continue
        uneven = any(len(block) != len(blocks[0]) for block in blocks[:-1]) or len(blocks[-1]) > len(blocks[0])
        like_a_title = number == lines[0][0] and len(lines) > 1 and len(letters) < len("".join(lines[1][1]))
        if uneven or like_a_title:
            raise InputError(
                f"{label} has no FASTA header, and line {number} ({excerpt(' '.join(blocks))}) does not look like part "
                "of a sequence; start each sequence with a line such as >name"
            )
