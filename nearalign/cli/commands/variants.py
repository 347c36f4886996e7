"""This module defines the command `nearalign variants`."""

import dataclasses
from typing import Any

from nearalign.cli.execute_sample import execute_sample
from nearalign.cli.options.pairs import WorkOptions, choices_of
from nearalign.cli.options.scoring import PenaltyOptionsWithoutCodons
from nearalign.cli.options.variants import (
    ReadFilterOptions,
    ReadPlacingOptions,
    ReadScoringOptions,
    ReportOptions,
    SampleOptions,
    VariantOutputOptions,
)
from nearalign.inputs.prepare_sample import Counting, prepare_sample
from nearalign.output.text.assemblies import AssembliesReport
from nearalign.output.text.samples import SamplesReport
from nearalign.output.text.variants import VariantsReport
from nearalign.output.vcf import VcfOfSamples, VcfWriter
from nearalign.output.writer import Writer
from nearalign.scoring.bands import OPTIMAL_ONLY


def variants(
    sequences: SampleOptions,
    asked: ReportOptions,
    placing: ReadPlacingOptions,
    scoring: ReadScoringOptions,
    penalties: PenaltyOptionsWithoutCodons,
    filters: ReadFilterOptions,
    work: WorkOptions,
    output: VariantOutputOptions,
) -> int:
    """Show what differs between some reads and their reference.

    Each variant is given with the whole stretch in which it could lie, so one edit is never split or misplaced. A read
    can be one of a million from an amplicon, or a Sanger trace. With --assemblies, each whole plasmid or genome gets a
    verdict.

    \b
    Examples:
      nearalign variants data/amplicon.fa data/reads.fastq
      nearalign variants data/amplicon.fa data/reads.fastq --region 55..65
      nearalign variants data/amplicon.gb data/reads.fastq data/control.fastq --per-file
      nearalign variants data/amplicon.fa data/reads.fastq -o edits.vcf
      nearalign variants data/plasmid.fa data/clones.fa --assemblies --circular
    """
    format_name = asked.format_name(output, has_an_annotation=sequences.annotation is not None)
    choices = choices_of(placing, scoring, filters, work, OPTIMAL_ONLY, penalties.read())
    choices = dataclasses.replace(choices, genetic_code=sequences.genetic_code)
    grouping = sequences.grouping(lists_reads=asked.per_read)
    pairing = sequences.pairing(grouping, work)
    counting = Counting(
        asked.region or [], asked.min_share, asked.min_depth, sequences.min_quality, sequences.annotation
    )
    sample = prepare_sample(pairing, choices, grouping, counting)
    report_of_reads = SamplesReport if grouping.per_file else VariantsReport
    report = AssembliesReport if grouping.assemblies else report_of_reads
    vcf = VcfOfSamples if sample.names_its_samples else VcfWriter
    writer: Writer[Any] = output.writer(
        format_name,
        sample.workload,
        lambda layout: asked.table(layout, sample),
        text=lambda: report(output.style, sample, conditions=asked.conditions, shows_all=asked.full),
        vcf=lambda: vcf(sample),
    )
    return execute_sample(sample, writer, format_name, asked, work, output)
