"""This module defines the options of `variants`. It shares most with the other commands, but has its own defaults."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Annotated, Any, ClassVar

from nearalign.cli.options import Text, argument, choice, option, switch
from nearalign.cli.options.output import TABLE_FORMATS, OutputOptions, format_option
from nearalign.cli.options.pairs import PLACING, FilterOptions, PlacingOptions, WorkOptions
from nearalign.cli.options.plots import check_plot
from nearalign.cli.options.scoring import ScoringOptions
from nearalign.errors import InputError
from nearalign.inputs.modes import MODES
from nearalign.inputs.pairing import Pairing
from nearalign.inputs.prepare import TIES
from nearalign.inputs.prepare_sample import Sample
from nearalign.inputs.read_sets import Grouping
from nearalign.output.tables import TableLayout, TableWriter
from nearalign.results.columns import Columns
from nearalign.results.samples import OF_A_SAMPLE, AnnotatedVariant, SampleSummary, with_their_sample
from nearalign.results.variants import Allele, ReadVariants, VariantCount

_REPORT = "What to report"

_FILES_HELP = (
    "REFERENCE is a file with one reference or several, and each read goes to the one that it fits best. READS is one "
    "or more files, which together are one sample unless you add --per-file. A file can be FASTA, FASTQ, BAM, GenBank, "
    "EMBL, SnapGene or .ab1, and can be compressed. Write - for standard input. In the options, a is the reference and "
    "b is a read."
)
_MODE_HELP = (
    "local (the default) aligns the best stretch of a read. fit aligns all of it. overlap lets either sequence hang "
    "over at each end. global aligns both from end to end."
)
_CIRCULAR_HELP = "Treat the reference as a circle, such as a plasmid."
_STRAND_HELP = "The strand of each read to align. Default: best."
_TIES_HELP = "It changes nothing here, since a variant covers every place in which it could lie."
_PRESET_HELP = (
    "The scoring scheme, which other flags can change. `nearalign presets` lists the names. Default: long-gaps."
)
_MAX_EVALUE_HELP = "Count a read as unaligned if its E-value is over X. Default: 0.001."
_MIN_IDENTITY_HELP = "Count a read as unaligned if less than P percent of its alignment's columns are matches."
_MIN_SHARE_HELP = "Count only the variants that at least this share of the reads have, such as 0.05."
_ALLELES_HELP = "List the alleles, as TSV. An allele is the set of variants that one read has."
_MIN_DEPTH_HELP = "Count a letter as not covered, and report no variant there, if its depth is under N. Default: 1."
_SUMMARY_HELP = "List each sample and reference with its verdict, as TSV."
_ASSEMBLIES_HELP = (
    "Take each record of READS as a whole molecule, such as a plasmid or a genome, and give each a verdict. With "
    "--circular, it can start anywhere."
)
_PER_FILE_HELP = "Make each file of READS a sample of its own, named after the file."
_MATES_HELP = "Take the files of READS as R1, R2, R1, R2 and so on. The two mates of a fragment then count once."
_MIN_QUALITY_HELP = (
    "Read each base whose Phred quality is under Q as N. Default: 20 for a Sanger trace, and otherwise 0."
)
_ANNOTATION_HELP = (
    "Say what each variant does to the genes and other features in this file, which can be GFF3, GenBank, EMBL, "
    "SnapGene or BED. Without it, text uses any features that the reference's own file has."
)
_GENETIC_CODE_HELP = "The genetic code of the genes that do not state their own, by NCBI's number or name. Default: 1."
_REGION_HELP = "Count only the variants that could lie in this part of the reference. It can be repeated."


@dataclass(frozen=True)
class SampleOptions:
    files: Annotated[list[str] | None, argument("REFERENCE READS...", _FILES_HELP)] = None
    a_id: Annotated[Text, option("Sequences", "--a-id", "NAME", "Use only this reference.")] = None
    b_id: Annotated[Text, option("Sequences", "--b-id", "NAME", "Use only this read.")] = None
    assemblies: Annotated[bool, switch("Sequences", "--assemblies", _ASSEMBLIES_HELP)] = False
    per_file: Annotated[bool, switch("Sequences", "--per-file", _PER_FILE_HELP)] = False
    mates: Annotated[bool, switch("Sequences", "--mates", _MATES_HELP)] = False
    min_quality: Annotated[Text, option("Sequences", "--min-quality", "Q", _MIN_QUALITY_HELP)] = None
    annotation: Annotated[Text, option("Sequences", "--annotation", "FILE", _ANNOTATION_HELP)] = None
    genetic_code: Annotated[Text, option("Sequences", "--genetic-code", "N", _GENETIC_CODE_HELP)] = None

    def grouping(self, lists_reads: bool) -> Grouping:
        needs_names = lists_reads or self.assemblies or self.b_id is not None
        return Grouping(self.per_file, self.mates, self.assemblies, needs_names, self.b_id)

    def pairing(self, grouping: Grouping, work: WorkOptions) -> Pairing:
        """Read the files. The first has the references, and the others have the reads."""
        files = self.files or []
        if len(files) < 2:
            raise InputError("variants needs two files or more; name the reference first, and then the reads")
        return Pairing.of_a_sample(files[:1], files[1:], grouping, a_id=self.a_id, max_memory=work.max_memory)


@dataclass(frozen=True)
class ReadPlacingOptions(PlacingOptions):
    mode: Annotated[Text, choice(PLACING, "--mode", list(MODES), _MODE_HELP)] = None
    circular: Annotated[bool, switch(PLACING, "--circular", _CIRCULAR_HELP)] = False
    strand: Annotated[Text, choice(PLACING, "--strand", ["best", "plus", "minus"], _STRAND_HELP)] = None
    ties: Annotated[Text, choice(PLACING, "--ties", TIES, _TIES_HELP)] = None


@dataclass(frozen=True)
class ReadScoringOptions(ScoringOptions):
    preset: Annotated[Text, option("Scoring", "--preset", "NAME|FILE", _PRESET_HELP)] = None


@dataclass(frozen=True)
class ReadFilterOptions(FilterOptions):
    max_evalue: Annotated[Text, option("Filters", "--max-evalue", "X", _MAX_EVALUE_HELP)] = None
    min_identity: Annotated[Text, option("Filters", "--min-identity", "P", _MIN_IDENTITY_HELP)] = None


@dataclass(frozen=True)
class VariantOutputOptions(OutputOptions):
    other_formats: ClassVar = {"vcf": (".vcf", ".bcf")}

    format: Annotated[Text, format_option(*other_formats)] = None


@dataclass(frozen=True)
class ReportOptions:
    region: Annotated[list[str] | None, option(_REPORT, "--region", "[NAME:]FROM..TO", _REGION_HELP)] = None
    min_share: Annotated[Text, option(_REPORT, "--min-share", "X", _MIN_SHARE_HELP)] = None
    min_depth: Annotated[Text, option(_REPORT, "--min-depth", "N", _MIN_DEPTH_HELP)] = None
    summary: Annotated[bool, switch(_REPORT, "--summary", _SUMMARY_HELP)] = False
    alleles: Annotated[bool, switch(_REPORT, "--alleles", _ALLELES_HELP)] = False
    per_read: Annotated[bool, switch(_REPORT, "--per-read", "List each read with its variants, as TSV.")] = False
    plot: Annotated[Text, option("Output", "--plot", "FILE", "Also draw the variants, as .png, .svg or .pdf.")] = None
    full: Annotated[bool, switch("Output", "--full", "In text, show everything, not just one screen.")] = False

    def format_name(self, output: OutputOptions, has_an_annotation: bool) -> str:
        """Return the format's name, and check these options before any work."""
        check_plot(self.plot, output.file)
        chosen = {"--summary": self.summary, "--alleles": self.alleles, "--per-read": self.per_read}
        tables = [flag for flag, is_chosen in chosen.items() if is_chosen]
        if len(tables) > 1:
            raise InputError(f"{tables[0]} and {tables[1]} are different tables; give only one of them")
        if not tables:
            return output.format_name()
        if has_an_annotation and self.plot is None:
            raise InputError(f"--annotation adds columns to the table of variants, not to {tables[0]}; leave out one")
        name = output.format_name(default="tsv")
        if name not in TABLE_FORMATS:
            raise InputError(f"{tables[0]} is a table; use it with --format tsv or jsonl")
        return name

    def table(self, layout: TableLayout, sample: Sample) -> TableWriter:
        """Make the writer for TSV or JSON Lines."""
        row_type, attribute = self._rows(sample.annotation.was_asked_for)
        rows_of = attrgetter(attribute)
        if self.summary or not sample.names_its_samples:
            return TableWriter(Columns(row_type, of_a_pair=False), layout, rows_of)
        columns = Columns(OF_A_SAMPLE[row_type], of_a_pair=False)
        return TableWriter(columns, layout, lambda result: with_their_sample(result.name, rows_of(result)))

    def _rows(self, has_effects: bool) -> tuple[type[Any], str]:
        """Return the type of the table's rows, and the attribute of a result that has them."""
        if self.summary:
            return SampleSummary, "summary"
        if self.per_read:
            return ReadVariants, "per_read"
        if self.alleles:
            return Allele, "alleles"
        return (AnnotatedVariant, "annotated_variants") if has_effects else (VariantCount, "variants")

    @property
    def conditions(self) -> list[str]:
        """Return the options that leave some variants out."""
        limits = {"--min-share": self.min_share, "--min-depth": self.min_depth}
        conditions = [f"{flag} {value.strip()}" for flag, value in limits.items() if value is not None]
        return ["--region", *conditions] if self.region else conditions
