"""Tells a text file's format from its content."""

import re

from nearalign.errors import InputError
from nearalign.readers.fasta import check_title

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
    "phylip": r"(?!10 +20$)\d+[ \t]+\d+(?:[ \t]+[A-Z]{1,2})*\n\s*\S",
    "fasta": ">",
}
_ANY_START = re.compile("^[ \t]*(?:" + "|".join(f"(?P<{name}>{start})" for name, start in _STARTS.items()) + ")", re.M)
_LINES_ABOVE_A_FORMAT = 4096

_WITH_SEQIO = "convert it to FASTA with Biopython's SeqIO.convert, from the format {!r}".format
_WITH_ALIGNIO = "convert it to aligned FASTA with Biopython's AlignIO.convert, from the format {!r}".format
_ONLY_PLACES = "it holds places, not sequences; cut those out with bedtools getfasta"
# A line that gives each away, its name, and the way to convert it.
_NOT_READ = (
    (r"@(?:HD|SQ|PG|RG)\t|[^\t\n]+\t\d+\t[^\t\n]+\t\d+\t\d+\t(?:\*|\d+[MIDNSHP=X])", "SAM", "run samtools fasta on it"),
    (r"##fileformat=VCF", "VCF", "make sequences from it with bcftools consensus"),
    (r"##gff-version|(?:[^\t\n]+\t){3}\d+\t\d+\t\S+\t[-+.]\t[.012]\t", "GFF", _ONLY_PLACES),
    (r"\S+\t\d+\t\d+\t\d+\t[-+]\t\S+\t\d+\t", "PAF", _ONLY_PLACES),
    (r"\S+\t\d+\t\d+(?:$|\t\S+\t[\d.]+\t[-+.])", "BED", _ONLY_PLACES),
    (r"##maf|a score=", "MAF", _WITH_ALIGNIO("maf")),
    (r"(?i:#mega)\b", "MEGA", "export it from MEGA as FASTA"),
    (r"(?:ATOM  |SEQRES|HETATM) +\d", "PDB or mmCIF", _WITH_SEQIO("pdb-seqres") + " or 'cif-seqres'"),
    (r"AS \d+ \d+$", "ACE", _WITH_SEQIO("ace")),
    (r"BEGIN_SEQUENCE", "PHD", _WITH_SEQIO("phd")),
    (r"H\tVN:Z:|S\t\S+\t[ACGT*]", "GFA", _WITH_SEQIO("gfa1")),
    (r"!![AN]A_SEQUENCE|.*\bLength: *\d+.*Check: *\d+ +\.\.$", "GCG", "convert it with EMBOSS seqret -osformat fasta"),
    (r"HMMER\d/", "an HMMER profile", "get its consensus with hmmemit -c"),
    (r'\A\s*(?:\[\s*)?\{\s*"', "JSON", "save the sequences as FASTA or CSV"),
)
_ALSO_WITH_HEADERS = (
    (r"T?BLAST[NPX] \d", "BLAST output", "save the sequences, or their alignment, as FASTA"),
    (r"#FormatVersion Mauve", "XMFA", _WITH_ALIGNIO("mauve")),
)


def find_format(text: str, label: str) -> tuple[str | None, str]:
    """The format that starts first, and the text from there on. None is a text with no mark of any."""
    head = "\n".join(line.rstrip() for line in text.split("\n", _LINES_ABOVE_A_FORMAT)[:_LINES_ABOVE_A_FORMAT])
    found = _ANY_START.search(head)
    name = found and found.lastgroup
    if found and name == "phylip" and re.search("^[^#;]*[A-Za-z]{10}", head[: found.start()], re.MULTILINE):
        found = name = None
    above = head[: found.start() if found else None]
    for start, other, advice in _ALSO_WITH_HEADERS + _NOT_READ * (name != "fasta"):
        if re.search(f"^(?:{start})", above if name != "fastq" else head[:200], re.MULTILINE):
            raise InputError(f"{label} is {other}, which nearalign does not read; {advice}")
    if name is None or name == "fasta":
        return "fasta" if name or re.search(r"^[ \t]*>", text, re.MULTILINE) else None, text
    check_title(above, label)
    # Blank lines stand in for the title, so that line numbers stay right.
    skipped = above.count("\n")
    return name, "\n" * skipped + text.split("\n", skipped)[-1].replace("\N{NO-BREAK SPACE}", " ").lstrip(" \t")
