"""This module tells a text file's format from its content."""

import re
from typing import NamedTuple

from nearalign.core.records import ONLY_BASES
from nearalign.errors import InputError
from nearalign.readers.delimited import without_wrapped_cells
from nearalign.readers.fasta import check_title
from nearalign.readers.structures import format_of_a_structure

CLUSTAL_PROGRAMS = r"(?:CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython)\b"
# The line with which each starts.
_STARTS = {
    "flat": r"LOCUS\s|ID   ",
    "fastq": r"@.*\n(?:.*\n){1,1000}?\+",
    "pir": r">(?:P1|F1|DL|DC|RL|RC|N1|N3|XX);",
    "clustal": rf"{CLUSTAL_PROGRAMS}.*(?i:alignment|format|[(]|\d\.\d|\bW\b)|CLUSTAL$",
    "stockholm": r"# STOCKHOLM",
    "emboss": r"#{40}\n# Program:",
    "nexus": r"(?i:#NEXUS)",
    "msf": r"!![AN]A_MULTIPLE_ALIGNMENT|PileUp\b|.*\bMSF: *\d+.*\.\.$",
    "phylip": r"(?!10 +20$)\d+[ \t]+\d+(?:[ \t]+[A-Z]{1,2})*\n\s*\S",  # but 10 20 is a ruler
    "fasta": ">",
}
_ANY_START = re.compile("^[ \t]*(?:" + "|".join(f"(?P<{name}>{start})" for name, start in _STARTS.items()) + ")", re.M)
_LINES_ABOVE_A_FORMAT = 4096
_PROTEIN_LINE = re.compile(r"[A-Z*.!-]+|[a-z*.!-]{20,}")
_NARROWEST_WRAPPING = 20


class FormattedText(NamedTuple):
    """A format of None is a text with no mark of any."""

    format_name: str | None
    text: str


class _Unread(NamedTuple):
    """It holds a format that is not read, and the start of a line that gives it away."""

    name: str
    line: str
    advice: str


_WITH_SEQIO = "convert it to FASTA with Biopython's SeqIO.convert, from the format {!r}"
_WITH_ALIGNIO = "convert it to aligned FASTA with Biopython's AlignIO.convert, from the format {!r}"
_ONLY_PLACES = "it holds places, not sequences; cut those out with bedtools getfasta"
# These have lines that start with >, and would otherwise pass for FASTA.
_UNREAD_WITH_HEADERS = (
    _Unread("BLAST output", r"T?BLAST[NPX] \d", "save the sequences, or their alignment, as FASTA"),
    _Unread("XMFA", r"#FormatVersion Mauve", _WITH_ALIGNIO.format("mauve")),
)
_UNREAD = (
    *_UNREAD_WITH_HEADERS,
    _Unread(
        "SAM",
        r"@(?:HD|SQ|PG|RG)\t|[^\t\n]+\t\d+\t[^\t\n]+\t\d+\t\d+\t(?:\*|\d+[MIDNSHP=X])",
        "run samtools fasta on it",
    ),
    _Unread("VCF", r"##fileformat=VCF", "make sequences from it with bcftools consensus"),
    _Unread("GFF", r"##gff-version|(?:[^\t\n]+\t){3}\d+\t\d+\t\S+\t[-+.]\t[.012]\t", _ONLY_PLACES),
    _Unread("PAF", r"\S+\t\d+\t\d+\t\d+\t[-+]\t\S+\t\d+\t", _ONLY_PLACES),
    _Unread("BED", r"\S+\t\d+\t\d+(?:$|\t\S+\t[\d.]+\t[-+.])", _ONLY_PLACES),
    _Unread("MAF", r"##maf|a score=", _WITH_ALIGNIO.format("maf")),
    _Unread("MEGA", r"(?i:#mega)\b", "export it from MEGA as FASTA"),
    _Unread("ACE", r"AS \d+ \d+$", _WITH_SEQIO.format("ace")),
    _Unread("PHD", r"BEGIN_SEQUENCE", _WITH_SEQIO.format("phd")),
    _Unread("GFA", r"H\tVN:Z:|S\t\S+\t[ACGT*]", _WITH_SEQIO.format("gfa1")),
    _Unread(
        "GCG",
        r"!![AN]A_SEQUENCE|.*\bLength: *\d+.*Check: *\d+ +\.\.$",
        "convert it with EMBOSS seqret -osformat fasta",
    ),
    _Unread("an HMMER profile", r"HMMER\d/", "get its consensus with hmmemit -c"),
    _Unread("JSON", r'\A\s*(?:\[\s*)?\{\s*"', "save the sequences as FASTA or CSV"),
)


def find_format(text: str, label: str) -> FormattedText:
    """Return the format that starts first, and the text from there on."""
    if format_of_a_structure(text):
        return FormattedText("structure", text)
    searched = text
    head = _head_of(searched)
    start = _first_start(head)
    if '"' in (head[: start.start()] if start else text):
        searched = without_wrapped_cells(text)  # the lines of a table's cell can start as anything does
        head = _head_of(searched)
        start = _first_start(head)
    name = start.lastgroup if start else None
    above = head[: start.start()] if start else head

    # A SAM header can start just as FASTQ does.
    suspect = head[:200] if name == "fastq" else above
    for unread in _UNREAD_WITH_HEADERS if name == "fasta" else _UNREAD:
        if re.search(f"^(?:{unread.line})", suspect, re.MULTILINE):
            raise InputError(f"{label} is {unread.name}, which nearalign does not read; {unread.advice}")

    if name == "pir" and _is_fasta_after_all(text.split("\n", above.count("\n"))[-1]):
        name = "fasta"
    if name is None and re.search(r"^[ \t]*>", searched, re.MULTILINE):
        name = "fasta"
    if name in (None, "fasta"):
        return FormattedText(name, text)

    check_title(above, label)
    title_lines = above.count("\n")
    below = text.split("\n", title_lines)[-1].replace("\N{NO-BREAK SPACE}", " ").lstrip(" \t")
    # Blank lines stand in for the title, so that line numbers stay right.
    return FormattedText(name, "\n" * title_lines + below)


def _is_fasta_after_all(text: str) -> bool:
    """A name such as F1;size=12 starts as PIR's do. But PIR has a line of description below it, and ends with *."""
    first_record = text.partition("\n>")[0]
    header, *lines = (line.strip() for line in first_record.split("\n"))
    lines_with_text = list(filter(None, lines))
    if not lines_with_text or not lines[0]:
        return "=" in header
    first, *others = lines_with_text
    is_bases = bool(ONLY_BASES.fullmatch(re.sub(r"[\s\d]", "", first)))
    is_letters = is_bases or bool(_PROTEIN_LINE.fullmatch(first))
    if not any("*" in line for line in others):
        return is_letters or "=" in header
    # A description could be one word in capitals. It would hardly be as long as the next line, though.
    is_wrapped = len(first) >= max(len(others[0].rstrip("*")), _NARROWEST_WRAPPING)
    return is_letters and (is_wrapped or "=" in header)


def _head_of(text: str) -> str:
    first_lines = text.split("\n", _LINES_ABOVE_A_FORMAT)[:_LINES_ABOVE_A_FORMAT]
    return "\n".join(map(str.rstrip, first_lines))


def _first_start(head: str) -> re.Match[str] | None:
    start = _ANY_START.search(head)
    if start and start.lastgroup == "phylip":
        # Two numbers below a line of letters are positions in a sequence.
        has_letters_above = re.search("^[^#;]*[A-Za-z]{10}", head[: start.start()], re.MULTILINE)
        if has_letters_above:
            return None
    return start
