"""These rows say what differs between reads and their references: for one read, and counted over many."""

import functools
from fractions import Fraction
from typing import Annotated, Any, AnyStr, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from nearalign.core.pair import Stretch
from nearalign.results.columns import Kind, Name, Position, Share
from nearalign.results.effects import Effect

Status: TypeAlias = Literal["aligned", "unaligned", "ambiguous"]
KINDS = ("substitution", "insertion", "deletion", "complex", "inversion")


class Variant(NamedTuple):
    """It is a difference between a read and its reference, over the whole stretch in which it could lie.

    As text, it is start:ref>alt.

    Attributes
    ----------
    start, end : int
        Its stretch of the reference, 1-based and inclusive. An empty stretch has start = end + 1. On a circle, `end` is
        past the length if the stretch crosses the join.
    ref, alt : str
        The letters of the reference and of the read in that stretch, in upper case.
    """

    start: int
    end: int
    ref: str
    alt: str

    def __str__(self) -> str:
        return f"{self.start}:{self.ref}>{self.alt}"

    @property
    def shift(self) -> int:
        """Return the letters of the read less those of the reference, so a deletion is negative."""
        return len(self.alt) - len(self.ref)

    @property
    def kind(self) -> str:
        """It is one of "substitution", "insertion", "deletion" and "complex", or in an assembly "inversion"."""
        return _kind_of(self.ref, self.alt)

    @property
    def stretch(self) -> Stretch:
        """Return its start and its end."""
        return Stretch(self.start, self.end)

    def leftmost(self) -> tuple[int, str, str]:
        """Return the start and the letters that are left once those that both share are taken off, first at the end."""
        shared_end = shared_letters(self.ref[::-1], self.alt[::-1])
        ref = self.ref[: len(self.ref) - shared_end]
        alt = self.alt[: len(self.alt) - shared_end]
        shared_start = shared_letters(ref, alt)
        return self.start + shared_start, ref[shared_start:], alt[shared_start:]


class Inversion(Variant):
    """It is a stretch that an assembly has on the other strand. `alt` holds any further changes in it too."""

    __slots__ = ()

    @property
    def kind(self) -> str:
        return "inversion"


@functools.lru_cache(maxsize=1024)  # most variants have the same few letters
def _kind_of(ref: str, alt: str) -> str:
    deleted, inserted = changed_lengths(ref, alt, unknown="N")
    if not deleted:
        return "insertion"
    if not inserted:
        return "deletion"
    return "substitution" if deleted == inserted == 1 else "complex"


def changed_lengths(ref: AnyStr, alt: AnyStr, unknown: str | None = None) -> tuple[int, int]:
    """Return how many letters of each are left, once those that both share at their ends are taken off."""
    shared = shared_letters(ref[::-1], alt[::-1], unknown)
    shared += shared_letters(ref[: len(ref) - shared], alt[: len(alt) - shared], unknown)
    return len(ref) - shared, len(alt) - shared


def shared_letters(ref: AnyStr, alt: AnyStr, unknown: str | None = None) -> int:
    """Return how many letters the two have in common at their start. An `unknown` letter of alt can be any."""
    shared = 0
    for letter_of_ref, letter_of_alt in zip(ref, alt, strict=False):
        if letter_of_alt not in (letter_of_ref, unknown):
            break
        shared += 1
    return shared


Variants: TypeAlias = Annotated[tuple[Variant, ...], Kind.WORDS]


class ReadCall(NamedTuple):
    """It says what became of a read. Equal reads share one of these, so it has no name."""

    status: Status
    reference: int | None = None  # its index; None if several tie
    strand: str | None = None  # None if the two tie
    cost: int | None = None  # None if the read has no alignment at all
    evalue: float | None = None

    # Only of an aligned read
    span: Stretch | None = None  # of the reference, from the first anchor to the last
    span_of_the_read: Stretch | None = None
    variants: tuple[Variant, ...] = ()
    unread: tuple[Stretch, ...] = ()  # the parts of the span of which the read tells nothing, for its N
    is_clipped_before: bool = False  # it has letters other than N before the span, along the reference
    is_clipped_after: bool = False

    # Only of a fragment, counted along its span
    between_mates: Stretch | None = None  # if they do not overlap; it is unread too
    clipped_inside: tuple[int, ...] = ()  # the last aligned letter of a mate that is clipped there

    @property
    def size(self) -> int:
        """Return an estimate of its memory, in bytes."""
        letters = sum([len(variant.ref) + len(variant.alt) for variant in self.variants])
        return 450 + 250 * (len(self.variants) + len(self.unread)) + letters


class OtherPlace(NamedTuple):
    """It says where some letters fit that are no part of their assembly's alignment."""

    a: str
    start: int
    end: int
    strand: str


class Unplaced(NamedTuple):
    """It holds some letters of an assembly that have no place in its alignment.

    Attributes
    ----------
    start, end : int
        Their positions in the assembly, 1-based and inclusive.
    fits : named tuple or None
        Where they fit out of order, if anywhere: the reference `a`, its `start` and `end`, and the `strand`.
    """

    start: int
    end: int
    fits: OtherPlace | None


class AssemblyCall(NamedTuple):
    """It says what became of an assembly. Each of its copies counts as a read, and most assemblies have just one."""

    copies: tuple[ReadCall, ...]
    unplaced: tuple[Unplaced, ...] = ()
    overlap: int = 0  # the letters of a circle's start that were repeated at its end

    @property
    def size(self) -> int:
        """Return an estimate of its memory, in bytes."""
        return sum(copy.size for copy in self.copies) + 300 * (1 + len(self.unplaced))


Call = TypeVar("Call", ReadCall, AssemblyCall)


class Called(NamedTuple, Generic[Call]):
    """It holds some reads or assemblies that follow each other in the input."""

    names: list[str]
    calls: list[Call]


class VariantCount(NamedTuple):
    """It holds a variant, and how many reads have it.

    Attributes
    ----------
    a : str
        The name of the reference.
    start, end : int
        The whole stretch of it in which the variant could lie, 1-based and inclusive. An empty stretch has
        start = end + 1.
    ref, alt : str
        The letters of the reference and of the reads in that stretch, in upper case.
    kind : str
        "substitution", "insertion", "deletion" or "complex", or in an assembly "inversion".
    shift : int
        The letters of `alt` less those of `ref`.
    reads : int
        The aligned reads that have it.
    depth : int
        The reads that can tell: those that have it, and those that would have shown it.
    share : Fraction
        `reads` over `depth`.
    """

    a: Name
    start: int
    end: int
    ref: str
    alt: str
    kind: str
    shift: int
    reads: int
    depth: int
    share: Share


class Allele(NamedTuple):
    """It is a set of variants that some reads have, with no other.

    Attributes
    ----------
    a : str
        The name of the reference.
    reads : int
        How many reads have it.
    share : Fraction
        Their share of the reads that are aligned to that reference.
    variants : tuple of Variant
        In the order of position. It is empty for the reads that have none.
    """

    a: Name
    reads: int
    share: Share
    variants: Variants


class ReadVariants(NamedTuple):
    """It holds one read, and its variants.

    Attributes
    ----------
    b : str
        The name of the read.
    a : str or None
        The name of its best reference. It is None if several tie.
    strand : str or None
        "+" or "-". It is None if the two tie.
    status : str
        "aligned"; "unaligned" if it fails a filter; or "ambiguous" if two references tie, or it has no anchor.
    start_a, end_a : int or None
        The positions in the reference of its first and its last anchor, if it is aligned.
    score : Fraction or None
        Its best score. It is None for a read without usable letters.
    evalue : float or None
        The E-value of its best alignment.
    variants : tuple of Variant
        In the order of position.
    """

    b: Name
    a: Annotated[str | None, Kind.NAME]
    strand: str | None
    status: str
    start_a: Position
    end_a: Position
    score: Fraction | None
    evalue: Annotated[float | None, Kind.EVALUE]
    variants: Variants


class ReadCounts(NamedTuple):
    """It says what became of the reads whose best reference is this one.

    Attributes
    ----------
    a : str or None
        The name of the reference. None stands for the reads that have no one best reference.
    aligned, unaligned, ambiguous : int
        How many have each status.
    with_variant : int
        The aligned reads that have a variant.
    with_indel : int
        The aligned reads that have one that changes the length.
    """

    a: str | None
    aligned: int
    unaligned: int
    ambiguous: int
    with_variant: int
    with_indel: int


class RegionCounts(NamedTuple):
    """It counts the aligned reads that can tell whether a region is changed.

    Attributes
    ----------
    a : str
        The name of the reference.
    start, end : int
        The region, 1-based and inclusive.
    modified, unmodified : int
        Those that have a variant that could lie in it, and those that have none.
    with_indel : int
        The modified reads in which such a variant changes the length.
    """

    a: str
    start: int
    end: int
    modified: int
    unmodified: int
    with_indel: int


class VcfRecord(NamedTuple):
    """It is an edit as VCF writes it. Several variants can be the same edit."""

    position: int
    ref: str
    alt: str
    reads: int
    depth: int
    reads_without_a_variant: int
    stretch: Stretch
    effects: tuple[Effect, ...]
    variant_and_carriers: Any  # another sample needs these to say how many of its own reads can tell
