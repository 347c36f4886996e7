"""This module writes one self-contained HTML page.

Every score, count and probability on it comes from the library. Its scripts only draw them, and compare their rows.
"""

import base64
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import Any

import nearalign
from nearalign.core.alignment import BareAlignment
from nearalign.core.numbers import integer_text, number_text
from nearalign.output.page.site_words import SiteOnThePage, sites_on_the_page
from nearalign.output.text import evidence, phrases
from nearalign.output.text.gene_features import feature_sentences
from nearalign.output.text.heading import effect_facts
from nearalign.output.text.marks import Marker
from nearalign.output.text.style import visible
from nearalign.output.writer import Writer
from nearalign.results.confidence import ConfidenceResult
from nearalign.results.overview import Overview
from nearalign.scoring.evalues import CHANCE_EVALUE

_TRUSTED = 0.95
_MOST_SITES = 2000
# Each uses only those before it.
_SCRIPTS = ("data.js", "map.js", "rows.js", "export.js", "navigation.js", "controls.js")
_IMPORT = re.compile(r"^import [^;]*;\n", re.MULTILINE)


class PageWriter(Writer[Overview]):
    """`real_hit` says how else to align a pair that is at chance, if some other way finds a real hit."""

    def __init__(self, command: str, notes: Sequence[str], real_hit: str | None) -> None:
        self._real_hit = real_hit
        self._command = command
        self._notes = notes

    def part(self, result: Overview) -> Iterator[bytes]:
        import jinja2
        from plotly.offline import get_plotlyjs

        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        environment.filters.update(
            visible=visible, number=number_text, whole=integer_text, short=phrases.short_count, commas="{:,}".format
        )
        alignments = _named_alignments(result)
        marker = Marker(result.pair, result.settings)
        sites = sites_on_the_page(result.sites, marker.genes, _MOST_SITES)
        page = environment.from_string(_read("page.html")).render(
            result=result,
            alignments=alignments,
            trusted=sum(column.probability >= _TRUSTED for column in result.best.rows),
            facts=[
                *phrases.scheme_facts(result.settings),
                *effect_facts(result.effect),
                phrases.temperature_fact(result.best.temperature),
            ],
            sites=sites,
            features=feature_sentences(marker.genes.read(result.best.alignment)) if marker.genes else [],
            legend_of_genes=marker.legend if marker.genes else None,
            real_hit=self._real_hit,
            chance_evalue=CHANCE_EVALUE,
            alternatives_at_chance=_alternatives_at_chance(result),
            phrases=phrases,
            evidence=evidence,
            notes=self._notes,
            command=self._command,
            version=nearalign.__version__,
            data=_data_for_the_script(result, alignments, sites, marker),
            style=_read("page.css"),
            script=_one_script(),
            plotly=get_plotlyjs(),
        )
        yield page.encode()


def _read(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")


def _one_script() -> str:
    """The page has no other files, so the modules are joined, and their imports are left out."""
    return "".join(_IMPORT.sub("", _read(name)) for name in _SCRIPTS)


def _named_alignments(result: Overview) -> dict[str, ConfidenceResult]:
    alignments = {"best": result.best, "consensus": result.consensus}
    for number, known in enumerate(result.known, 1):
        name = f"known {number}" if len(result.known) > 1 else "known"
        alignments[name] = known.confidence
    # The first alternative is the best alignment, which has passed the filters.
    for alternative, confidence in result.alternatives[1:]:
        alignments[f"alternative {alternative.alternative}"] = confidence
    return alignments


def _alternatives_at_chance(result: Overview) -> list[int]:
    """Return their numbers. If the best alignment is at chance too, that sets none of them apart."""
    if result.evidence.is_at_chance:
        return []
    return [each.alternative for each, _ in result.alternatives if each.evalue > CHANCE_EVALUE]


def _data_for_the_script(
    result: Overview, alignments: Mapping[str, ConfidenceResult], sites: list[SiteOnThePage], marker: Marker
) -> dict[str, Any]:
    """data.js says what each part is."""
    pair = result.pair
    likely_pairs = result.best.likely_pairs
    return {
        "nameA": visible(pair.a.name),
        "nameB": visible(pair.b.name),
        "lettersA": pair.letters_a,
        "lettersB": pair.letters_b,
        "cut": pair.cut,
        "proteinSide": pair.protein_side,
        "isReverseStrand": pair.is_reverse_strand,
        "chosenStrand": None if result.settings.strand is None else pair.strand,
        "pairs": {
            "a": _base64(likely_pairs["pos_a"].astype("<i4").tobytes()),
            "b": _base64(likely_pairs["pos_b"].astype("<i4").tobytes()),
            "probability": _base64(likely_pairs["probability"].astype("<f4").tobytes()),
        },
        "alignments": [_alignment_data(name, confidence, marker) for name, confidence in alignments.items()],
        "sites": list(map(_site_data, sites)),
    }


def _site_data(site: SiteOnThePage) -> dict[str, int]:
    return {
        "lettersBefore": (site.in_a.start - 1) + (site.in_b.start - 1),
        "lettersUpToItsEnd": site.in_a.end + site.in_b.end,
    }


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _alignment_data(name: str, confidence: ConfidenceResult, marker: Marker) -> dict[str, Any]:
    gap_columns = [column for column in confidence.rows if column.pos_a is None or column.pos_b is None]
    return {
        "name": name,
        "score": number_text(confidence.score),
        "beforeA": confidence.alignment.before_a,
        "beforeB": confidence.alignment.before_b,
        "runs": _runs(confidence.alignment),
        "gapProbabilities": [column.probability for column in gap_columns],
        "marksOfGenes": marker.marks(confidence.alignment) if marker.genes else None,
    }


def _runs(alignment: BareAlignment) -> list[tuple[int, bool, bool]]:
    """For each run of pairs, deletion or insertion, give its columns, and whether they have a letter of a and of b."""
    runs = itertools.groupby(alignment.steps(), lambda step: (step.has_a, step.has_b))
    return [(sum(1 for _ in steps), has_a, has_b) for (has_a, has_b), steps in runs]
