"""This module defines the command `nearalign trust`."""

from nearalign.cli.execute_trust import execute_trust
from nearalign.cli.options.pairs import WorkOptions
from nearalign.cli.options.trust import AlignmentOptions, TrustOptions, TrustOutputOptions


def trust(given: AlignmentOptions, asked: TrustOptions, output: TrustOutputOptions, work: WorkOptions) -> int:
    """Say which columns of a multiple alignment can be believed.

    A column's probability estimates the share of its pairs of letters that are right. The doubtful columns can be
    dropped or masked before you build a tree. For coding sequences, add --preset codons, so that PAML reads the result.

    \b
    Examples:
      nearalign trust data/family.afa
      nearalign trust data/family.afa --min-probability 0.9 -o trimmed.fa
      nearalign trust data/genes.afa --preset codons --mask 0.9 -o genes.phy
    """
    format_name = asked.format_name(output)
    writer = asked.writer(format_name, output)
    execute_trust(given.prepare(work), writer, format_name, asked, work, output)
    return 0
