"""This module names the introns, frameshifts and stops of an alignment."""

from collections.abc import Sequence

from nearalign.output.text.phrases import place_text, plural, positions_text
from nearalign.results.genes import Frameshift, GeneReading, Intron, Stop

_MOST_NAMED = 40  # of each kind


def feature_sentences(reading: GeneReading, names_all: bool = False) -> list[str]:
    sentences = _sentences(reading, "", names_all)
    if reading.codons is not None and not reading.frameshifts and not reading.stops:
        sentences.append("No frameshift, and no stop inside.")
    return sentences or ["No intron."]


def new_feature_sentences(reading: GeneReading, other: GeneReading, other_name: str, names_all: bool) -> list[str]:
    """Name only what another alignment lacks."""
    other_frameshifts = set(map(frameshift_text, other.frameshifts))
    new = reading._replace(
        introns=[intron for intron in reading.introns if intron not in other.introns],
        frameshifts=[each for each in reading.frameshifts if frameshift_text(each) not in other_frameshifts],
        stops=[stop for stop in reading.stops if stop not in other.stops],
    )
    return _sentences(new, f" that {other_name} lacks", names_all)


def stop_sentences(reading: GeneReading, names_all: bool) -> list[str]:
    return _sentences(reading._replace(introns=[], frameshifts=[]), " in the best alignment", names_all)


def intron_text(intron: Intron) -> str:
    return f"{positions_text(*intron.in_a)} ({intron.donor}..{intron.acceptor})"


def frameshift_text(frameshift: Frameshift) -> str:
    side, stretch, gap = frameshift
    if stretch.length:
        return f"{side} has {plural(gap.length, 'extra letter')} {place_text(*stretch)}"
    return f"{side} lacks {plural(gap.length, 'letter')} {place_text(*stretch)}"


def _stop_text(stop: Stop) -> str:
    return f"{stop.letters} {place_text(*stop.stretch)} of {stop.side}"


def _sentences(reading: GeneReading, qualifier: str, names_all: bool) -> list[str]:
    def sentence(noun: str, where: str, texts: Sequence[str]) -> list[str]:
        named = list(texts if names_all else texts[:_MOST_NAMED])
        if len(named) < len(texts):
            named.append(f"and {len(texts) - len(named):,} more")
        return [f"{plural(len(texts), noun)}{where}{qualifier}: {', '.join(named)}."] if texts else []

    return [
        *sentence("intron", " of a", list(map(intron_text, reading.introns))),
        *sentence("frameshift", "", list(map(frameshift_text, reading.frameshifts))),
        *sentence("stop", "", list(map(_stop_text, reading.stops))),
    ]
