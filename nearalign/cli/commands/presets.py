"""This module defines the command `nearalign presets`."""

from typing import Annotated

from nearalign.cli.destination import open_destination
from nearalign.cli.options import Text, argument
from nearalign.cli.terminal import STANDARD_OUTPUT, text_style
from nearalign.core import limits
from nearalign.output.text.gene_rules import codon_penalties_text, codons_text, introns_text
from nearalign.output.text.phrases import letters_text
from nearalign.output.text.style import Fact, TextStyle, as_bytes, visible
from nearalign.readers.source import File
from nearalign.readers.text import read_text
from nearalign.scoring.presets import DEFAULT_PRESETS, find_preset, parse_preset, shipped_presets
from nearalign.scoring.scheme import Scheme, matrix_files_of

_NAME_HELP = "NAME is a preset to print as YAML, or a file of your own to check."


def presets(name: Annotated[Text, argument("[NAME]", _NAME_HELP)] = None) -> None:
    """List the scoring presets, or print one to edit.

    \b
    Examples:
      nearalign presets
      nearalign presets fitch-smith > mine.yaml
    """
    input_files: list[File] = []
    if name is None:
        lines = _listing(text_style(STANDARD_OUTPUT))
    else:
        path = find_preset(name)
        text = read_text(path, limits.PRESET_BYTES)
        scheme = Scheme.of_preset(parse_preset(text, str(path), path.parent))  # refuses a faulty one
        input_files += [path, *matrix_files_of(scheme)]
        lines = [visible(line.expandtabs(2)) for line in text.rstrip().split("\n")]
    with open_destination(None, input_files) as destination:
        destination.write(as_bytes(lines))


def _listing(style: TextStyle) -> list[str]:
    facts = []
    for name in shipped_presets():
        scheme = Scheme.load(name)
        default = f" (default for {scheme.alphabet}s)" if name in DEFAULT_PRESETS.values() else ""
        facts.append(Fact(name, scheme.description + default))
        facts.append(Fact("", f"{scheme.alphabet} alphabet, {scheme.kind}, {letters_text(scheme)}"))
        if scheme.model:
            facts.append(Fact("", f"plus scores by position from {scheme.model}"))
        facts.append(Fact("", f"{scheme.gaps.formula()}, end gaps: {scheme.end_gaps}"))
        if scheme.codons:
            facts.append(Fact("", f"codons by {codons_text(scheme.codons)}; {codon_penalties_text(scheme.codons)}"))
        if scheme.introns:
            facts.append(Fact("", introns_text(scheme.introns)))
    advice = "A gap of k letters costs w(k). `nearalign presets NAME` prints one to edit."
    return [*style.facts(facts), "", *style.remark(advice)]
