"""This module writes the head of the text of `variants`: the references, and what became of the reads."""

from nearalign.core.numbers import number_text
from nearalign.core.records import Record
from nearalign.inputs.prepare_sample import Sample
from nearalign.inputs.qualities import QUALITY_OF_A_TRACE
from nearalign.output.text.evidence import short_evalue
from nearalign.output.text.names import cut_short
from nearalign.output.text.phrases import letters_text, percent_of, plural, stretch_text
from nearalign.output.text.style import Fact, TextStyle, visible
from nearalign.output.text.table import left, right, table_lines
from nearalign.output.text.unseen import facts_on_the_unseen
from nearalign.results.samples import SampleResult
from nearalign.results.variants import ReadCall, ReadCounts, RegionCounts
from nearalign.scoring.presets import shipped_presets
from nearalign.settings import Settings

_LONGEST_NAME = 40
_LONGEST_NAME_IN_A_TABLE = 16
_FEWEST_ROWS = 3  # two references, and the reads that fit both
_STRANDS = {"plus": "plus strand", "minus": "minus strand", "best": "best strand", "both": "best strand"}


def count_lines(
    style: TextStyle, result: SampleResult, sample: Sample, conditions: list[str], room: int | None
) -> list[str]:
    """`conditions` are the options that leave variants out. Lists are cut to `room` lines in all, unless it is None."""
    facts = _facts_of_one_read(result, sample.settings) if result.only_read else _facts_of_many_reads(result, sample)
    facts += facts_on_the_unseen(result, is_whole=room is None)
    lines = style.facts(facts + facts_of_the_options(sample, conditions))

    regions = result.regions
    if len(result.references) > 1 and result.only_read is None:
        most_rows = None if room is None else (room - len(lines)) // (2 if regions else 1) - 2
        lines += ["", *_table_of_references(style, result.counts, most_rows)]
    if regions:
        most_rows = None if room is None else room - len(lines) - 2
        lines += ["", *_table_of_regions(style, regions, most_rows, has_names=len(result.references) > 1)]
    return lines


def facts_of_the_options(sample: Sample, conditions: list[str], names_the_mode: bool = True) -> list[Fact]:
    facts = [Fact("scheme", _scheme_text(sample.settings, names_the_mode))]
    if sample.min_quality and sample.reads.census.has_qualities:
        facts.append(Fact("quality", f"a base under {sample.min_quality} is read as N"))
    elif sample.min_quality is None and sample.reads.census.traces:
        facts.append(Fact("quality", f"in a trace, a base under {QUALITY_OF_A_TRACE} is read as N"))
    if conditions:
        facts.append(Fact("counted", f"only the variants that pass {' and '.join(conditions)}"))
    return facts


def _facts_of_many_reads(result: SampleResult, sample: Sample) -> list[Fact]:
    by_status = result.reads_by_status
    statuses = ", ".join(f"{count:,} {status}" for status, count in by_status.items())
    reads = Fact("read pairs" if sample.grouping.mates else "reads", f"{by_status.total():,}: {statuses}")
    if len(result.references) > 1:
        return [reads]
    (reference,) = result.references
    facts = [Fact("reference", described(reference.record, sample.settings.circular)), reads]
    counts = reference.counts
    if counts.aligned:
        with_variant = _count_and_share(counts.with_variant, counts.aligned)
        with_indel = _count_and_share(counts.with_indel, counts.aligned)
        facts.append(Fact("aligned", f"{with_variant} have a variant, and {with_indel} an indel"))
    return facts


def _facts_of_one_read(result: SampleResult, settings: Settings) -> list[Fact]:
    assert result.only_read is not None
    read, call = result.only_read
    if call.reference is None:
        reference = "none fits best"
    else:
        reference = described(result.references[call.reference].record, settings.circular)
    strand = {"+": ", plus strand", "-": ", minus strand", None: ""}[call.strand]
    return [
        Fact("reference", reference),
        Fact("read", described(read, is_circular=False) + strand),
        Fact("status", _status_text(call, settings)),
    ]


def _status_text(call: ReadCall, settings: Settings) -> str:
    if call.cost is None or call.evalue is None:
        return "unaligned"
    score = settings.costs.score_of(call.cost)
    evidence = f"score {number_text(score)}, E-value {short_evalue(call.evalue)}"
    if call.status == "aligned":
        return f"aligned; {evidence}"
    if call.status == "unaligned":
        return f"unaligned, since it fails a filter; {evidence}"
    return f"ambiguous, since it fits two places equally well; {evidence}"


def _scheme_text(settings: Settings, names_the_mode: bool) -> str:
    scheme = settings.scheme
    name = visible(scheme.name)
    if scheme.name not in shipped_presets():
        name += f" ({letters_text(scheme)}, {scheme.gaps.formula(())})"
    filters = str(settings.filters).replace(" or ", ", ")
    mode = f"{settings.ends.mode} mode, " if names_the_mode else ""
    return f"{name}, {mode}{_STRANDS[settings.strand or 'plus']}, {filters}"


def _table_of_references(style: TextStyle, all_counts: list[ReadCounts], most_rows: int | None) -> list[str]:
    headings = [left("reference"), *map(right, ("aligned", "unaligned", "ambiguous", "any variant", "an indel"))]
    rows = []
    for counts in all_counts:
        name = "(no best one)" if counts.a is None else cut_short(counts.a, _LONGEST_NAME_IN_A_TABLE)
        reads = [f"{number:,}" for number in (counts.aligned, counts.unaligned, counts.ambiguous)]
        changed = [_count_and_share(number, counts.aligned) for number in (counts.with_variant, counts.with_indel)]
        rows.append([name, *reads, *changed])
    return _cut_to(most_rows, table_lines(style, headings, rows), style)


def _table_of_regions(
    style: TextStyle, regions: list[RegionCounts], most_rows: int | None, *, has_names: bool
) -> list[str]:
    headings = [left("region"), *map(right, ("can tell", "modified", "an indel", "unmodified"))]
    rows = []
    for region in regions:
        name = f"{cut_short(region.a, _LONGEST_NAME_IN_A_TABLE)}:" if has_names else ""
        depth = region.modified + region.unmodified
        shares = [_count_and_share(reads, depth) for reads in (region.modified, region.with_indel, region.unmodified)]
        rows.append([name + stretch_text(region.start, region.end), f"{depth:,}", *shares])
    return _cut_to(most_rows, table_lines(style, headings, rows), style)


def _cut_to(most_rows: int | None, table: list[str], style: TextStyle) -> list[str]:
    header, *rows = table
    if most_rows is None or len(rows) <= max(most_rows, _FEWEST_ROWS):
        return table
    shown = max(most_rows, _FEWEST_ROWS) - 1
    return [header, *rows[:shown], *style.remark(f"and {len(rows) - shown:,} more, which --full shows")]


def reference_fact_of_many(sample: Sample, noun: str) -> Fact:
    """Each `noun` picks its own, if there are several."""
    if len(sample.references) == 1:
        return Fact("reference", described(sample.references[0], sample.settings.circular))
    return Fact("references", f"{len(sample.references):,}, and each {noun} goes to the one that it fits best")


def described(record: Record, is_circular: bool) -> str:
    length = plural(len(record.letters), "letter")
    return f"{cut_short(record.name, _LONGEST_NAME)} ({f'a circle of {length}' if is_circular else length})"


def _count_and_share(reads: int, of: int) -> str:
    return f"{reads:,} ({percent_of(reads, of)})" if of else "-"
