"""This module has the parts that text reports share: numbers, the pair, the scheme and the bands."""

from collections.abc import Container, Iterable, Sequence
from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from nearalign.core.genetic_code import STANDARD_CODE
from nearalign.core.numbering import number_of
from nearalign.core.numbers import RoundedCount, integer_text, number_text, rounded_text
from nearalign.core.pair import Pair, Side
from nearalign.core.records import Record
from nearalign.output.text.evidence import identity_range_text
from nearalign.output.text.gene_rules import codon_penalties_text, codons_text, introns_text
from nearalign.output.text.style import Fact, TextStyle, visible
from nearalign.output.text.table import Table, left, right, table_lines
from nearalign.results.counts import BandCount, BandWithIdentities
from nearalign.scoring.bands import Bands
from nearalign.scoring.identity import IdentityRange
from nearalign.scoring.scheme import Scheme
from nearalign.scoring.temperature import Temperature
from nearalign.settings import Settings

if TYPE_CHECKING:
    from nearalign.results.confidence import LikelyRegion
    from nearalign.results.support import Region

PERCENT_WIDTH = len("0.1234%")
EXTENT_HEADINGS = (left("columns"), left("in a"), left("in b"))

_READABLE_DIGITS = 4
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_LONGEST_WHOLE_COUNT = 10**12


def short_count(count: int) -> str:
    """Write it whole, or a huge one as two digits and a power of ten, as in 1.2e109. A rounded one keeps its digits."""
    if count < _LONGEST_WHOLE_COUNT or isinstance(count, RoundedCount):
        return str(count)
    return format(Decimal(count), ".1e").replace("+", "")


def short_cigar(cigar: str, longest: int) -> str:
    """It is cut after a whole operation."""
    if len(cigar) <= longest:
        return cigar
    return cigar[: longest - len("...")].rstrip("0123456789") + "..."


def percent_of(part: int, whole: int) -> str:
    """Write it with one decimal. 0% means none, and 100% means all."""
    if part in (0, whole):
        return "100%" if part else "0%"
    tenths = round(Fraction(1000 * part, whole))
    if tenths in (0, 1000):
        return ">99.9%" if tenths else "<0.1%"
    return f"{tenths / 10:.1f}%"


def plural(count: int, noun: str, nouns: str | None = None) -> str:
    if count != 1:
        noun = nouns or noun + "s"
    return f"{short_count(count)} {noun}"


def count_in_words(count: int) -> str:
    return _SMALL_NUMBERS[count] if count < len(_SMALL_NUMBERS) else short_count(count)


def in_a_series(texts: Sequence[str]) -> str:
    """Join them as in "1, 2 and 3"."""
    *others, last = texts
    return f"{', '.join(others)} and {last}" if others else last


def optional_text(number: int | Fraction | None) -> str:
    return "-" if number is None else number_text(number)


def percent_text(pct: Fraction | None) -> str:
    return "-" if pct is None else rounded_text(pct, ROUND_HALF_EVEN, _READABLE_DIGITS) + "%"


def excess_text(excess: Fraction, pct: Fraction | None) -> str:
    if pct is None:
        return number_text(excess)
    return f"{number_text(excess)} ({percent_text(pct)})"


def standing_text(score: Fraction, excess: Fraction, pct: Fraction | None) -> str:
    if not excess:
        return f"score {number_text(score)}, optimal"
    return f"score {number_text(score)}, which is {excess_text(excess, pct)} from the optimum"


def stretch_text(start: int | None, end: int | None) -> str:
    if start is None or end is None:
        return "-"
    return f"{start}..{end}" if start <= end else f"after {end}"


def number_in(record: Record, position: int) -> str:
    """Text names a residue of a structure by its own number."""
    return visible(number_of(record, position)) or "?"


def stretch_in(record: Record, start: int | None, end: int | None) -> str:
    """Write it as `stretch_text` does, but in the record's own numbers."""
    if not record.numbers or start is None or end is None:
        return stretch_text(start, end)
    if start <= end:
        return f"{number_in(record, start)}..{number_in(record, end)}"
    return f"after {number_in(record, end)}" if end else f"before {number_in(record, 1)}"


def stretches_in(pair: Pair, in_a: tuple[int, int], in_b: tuple[int, int]) -> str:
    """Write them as in "a 57..60, b 61..63"."""
    return f"a {stretch_in(pair.a, *in_a)}, b {stretch_in(pair.b, *in_b)}"


def positions_text(start: int, end: int) -> str:
    """Write them as `stretch_text` does, but one letter is just its position."""
    return str(start) if start == end else stretch_text(start, end)


def place_text(start: int, end: int) -> str:
    """Say where a stretch lies, as in "at 5..7". An empty one lies "after 4", or "before 1"."""
    if end == 0:
        return "before 1"
    place = positions_text(start, end)
    return place if start > end else f"at {place}"


def extent_cells(region: "Region | LikelyRegion", pair: Pair) -> list[str]:
    """Return the cells under EXTENT_HEADINGS."""
    return [
        stretch_text(region.start_column, region.end_column),
        stretch_in(pair.a, region.start_a, region.end_a),
        stretch_in(pair.b, region.start_b, region.end_b),
    ]


def counts_text(counts: Iterable[BandCount | BandWithIdentities]) -> str:
    """The counts line, as in 14/14/35."""
    return "/".join([integer_text(band.count) for band in counts])


def band_text(bands: Bands, width: Fraction | None) -> str:
    return "-" if width is None else bands.label(width)


def bands_text(bands: Bands) -> str:
    """The bands in the form of the counts line, as in "within 0/1/2%"."""
    widths = [f"({text})" if "/" in text else text for text in map(number_text, bands.values)]
    unit = "%" if bands.relative else ""
    return f"within {'/'.join(widths)}{unit}"


def members_text(bands: Bands) -> str:
    """Say what the widest band holds."""
    return f"alignments within {bands.widest_label} of the optimum" if bands.widest else "optimal alignments"


def counts_fact(bands: Bands) -> Fact:
    """Name the bands, for a table whose column of counts has no room for them."""
    return Fact("counts", f"of the alignments {bands_text(bands)} of the optimum")


def unshown_text(unshown: int, noun: str) -> str:
    return f"{plural(unshown, 'more ' + noun)} not shown; use --limit K, --sample N or --all."


def letters_text(scheme: Scheme, varied: Container[str] = ()) -> str:
    if scheme.matrix is not None:
        return visible(scheme.matrix.name)
    mismatch = "swept" if "mismatch" in varied else optional_text(scheme.mismatch)
    return f"match {optional_text(scheme.match)}, mismatch {mismatch}"


def reference_fact(record: Record, settings: Settings) -> Fact:
    """Describe the one a of many pairs."""
    circle = ", a circle that is cut to suit each b" if settings.circular else ""
    return Fact("a", f"{visible(record.name)} ({plural(len(record.letters), 'letter')}){circle}")


def pair_facts(pair: Pair, settings: Settings) -> list[Fact]:
    def described(side: Side, record: Record) -> str:
        kind: str = pair.alphabet_of(side, settings.alphabet)
        if pair.frame and pair.frame.side == side and not pair.frame.is_protein:
            kind = "coding sequence"
        numbers = f", numbered {stretch_in(record, 1, len(record.letters))}" if record.numbers else ""
        unobserved = f", {len(record.unobserved):,} without coordinates" if record.unobserved else ""
        return f"{visible(record.name)} ({kind}, {plural(len(record.letters), 'letter')}{numbers}{unobserved})"

    strand = f", {pair.strand_name} strand" if settings.strand else ""
    facts = [Fact("a", described("a", pair.a)), Fact("b", described("b", pair.b) + strand)]
    if pair.cut is not None:
        facts.append(Fact("circle", f"a is cut {pair.cut_text}"))
    return facts


def scheme_facts(settings: Settings, varied: Container[str] = ()) -> list[Fact]:
    """`varied` are the penalties that a sweep changes."""
    scheme = settings.scheme
    winner = "lowest" if scheme.kind == "distance" else "highest"
    letters = letters_text(scheme, varied)
    if scheme.codons:
        letters += ", if both are bases"
    if settings.iupac == "both":
        letters += "; ambiguity codes match their bases"
    elif settings.iupac:
        letters += f"; the ambiguity codes of {settings.iupac} match their bases"
    if settings.source_of_scores:
        letters += f", plus scores by position from {visible(settings.source_of_scores)}"
    facts = [
        Fact("scheme", f"{visible(scheme.name)}, in {settings.ends.mode} mode; the {winner} score is best"),
        Fact("letters", letters),
    ]
    gaps = f"a gap of k letters costs {scheme.gaps.formula(varied)}"
    if codons := scheme.codons:
        code = "" if settings.genetic_code == STANDARD_CODE else f"; genetic code {settings.genetic_code}"
        facts.append(Fact("codons", f"each pair also scores as amino acids, by {codons_text(codons)}{code}"))
        gaps += f"; {codon_penalties_text(codons, varied)}"
    facts.append(Fact("gaps", gaps))
    if scheme.introns:
        facts.append(Fact("introns", introns_text(scheme.introns)))
    facts.append(Fact("end gaps", str(settings.ends)))
    for option, label in (("force", "forced"), ("forbid", "forbidden")):
        if texts := [asked.text for asked in settings.asked_pairs if asked.option == option]:
            facts.append(Fact(label, ", ".join(texts)))
    return facts


def temperature_fact(temperature: Temperature) -> Fact:
    return Fact("T", f"the temperature is {temperature.value:.6g}, {temperature.source}")


def band_lines(
    style: TextStyle, bands: Bands, counts: Sequence[BandCount], nouns: str, identities: Sequence[IdentityRange] = ()
) -> list[str]:
    """The counts line, which is never wrapped, and the table of bands, with the identities if they vary and fit."""
    headings = [right("within"), right("limit"), right(nouns)]
    rows = [[bands.label(row.band), number_text(row.limit), short_count(row.count)] for row in counts]
    if any(extremes.varies for extremes in identities):
        wider_headings = [*headings, left("identity")]
        wider_rows = [[*row, identity_range_text(extremes)] for row, extremes in zip(rows, identities, strict=True)]
        if Table(wider_headings, wider_rows).width <= style.width:
            headings, rows = wider_headings, wider_rows
    return [
        *style.wrapped(f"{nouns} {bands_text(bands)} of the optimum:"),
        style.styled(counts_text(counts), "bold"),
        "",
        *table_lines(style, headings, rows),
    ]
