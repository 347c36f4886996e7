"""This module draws the features of a reference, as a track under a plot along it."""

from matplotlib.axes import Axes

from nearalign.core.features import Role
from nearalign.core.pair import Stretch
from nearalign.core.placed_features import PlacedFeature
from nearalign.output.text.names import cut_short
from nearalign.results.coverage import sides_on_the_reference

_INCHES_OF_A_LANE = 0.17
_INCHES_ABOVE_THE_TRACK = 0.08
_MOST_LANES = 5
_CHARACTERS_OF_THE_TRACK = 105  # that fit across it
_LONGEST_NAME = 20
_FACES = {Role.CODING: "#F0E442"}
_OTHER_FACE = "0.85"


def _in_lanes(features: list[PlacedFeature]) -> list[list[PlacedFeature]]:
    """Features that overlap go in different lanes, the coding ones first. Their genes are left out."""
    coding = [feature for feature in features if feature.role is Role.CODING]
    others = [feature for feature in features if feature.role is Role.OTHER]
    genes = [each for each in features if each.role is Role.GENE and not any(map(each.holds, coding))]
    lanes: list[list[PlacedFeature]] = []
    taken: list[list[Stretch]] = []
    for feature in (*coding, *genes, *others):
        stretches = _stretches_of(feature)
        lane = next((lane for lane, held in enumerate(taken) if not _overlap(stretches, held)), len(lanes))
        if lane == len(lanes) and len(lanes) < _MOST_LANES:
            lanes.append([])
            taken.append([])
        if lane < len(lanes):
            lanes[lane].append(feature)
            taken[lane] += stretches
    return lanes


def _draw_features(axes: Axes, lanes: list[list[PlacedFeature]]) -> None:
    """A name is written where it fits, and an arrow in it gives the strand of a coding sequence."""
    for number, lane in enumerate(lanes):
        for feature in lane:
            stretches = _stretches_of(feature)
            bars = [(stretch.start - 0.5, stretch.length) for stretch in stretches]
            face = _FACES.get(feature.role, _OTHER_FACE)
            axes.broken_barh(bars, (number - 0.42, 0.84), facecolor=face, edgecolor="0.35", linewidth=0.4)
            widest = max(stretches, key=lambda stretch: stretch.length)
            if label := _label_of(feature, room=_CHARACTERS_OF_THE_TRACK * widest.length // feature.strand.length):
                middle = (widest.start + widest.end) / 2
                axes.text(middle, number, label, ha="center", va="center", fontsize=6.5, parse_math=False)
    axes.set(ylim=(len(lanes) - 0.5, -0.5), yticks=[])
    axes.spines["left"].set_visible(False)


def _label_of(feature: PlacedFeature, room: int) -> str:
    name = cut_short(feature.name, _LONGEST_NAME)
    with_an_arrow = f"\N{LEFTWARDS ARROW} {name}" if feature.strand.is_minus else f"{name} \N{RIGHTWARDS ARROW}"
    choices = [with_an_arrow, name] if feature.role is Role.CODING else [name]
    return next((label for label in choices if len(label) <= room), "")


def _stretches_of(feature: PlacedFeature) -> list[Stretch]:
    length = feature.strand.length
    return [side for part in feature.feature.parts for side in sides_on_the_reference(part, length)]


def _overlap(stretches: list[Stretch], others: list[Stretch]) -> bool:
    return any(one.start <= other.end and other.start <= one.end for one in stretches for other in others)


def with_a_track(axes: Axes, features: list[PlacedFeature], inches_of_the_axes: float) -> None:
    """Put the track under some axes, and hand it their numbers and their label."""
    lanes = _in_lanes(features)
    if not lanes:
        return
    height = _INCHES_OF_A_LANE * len(lanes) / inches_of_the_axes
    space = _INCHES_ABOVE_THE_TRACK / inches_of_the_axes
    track = axes.inset_axes((0, -height - space, 1, height), sharex=axes)
    _draw_features(track, lanes)
    track.set_xlabel(axes.get_xlabel())
    axes.set_xlabel("")
    axes.tick_params(labelbottom=False)


def inches_of_a_track(features: list[PlacedFeature]) -> float:
    return _INCHES_OF_A_LANE * len(_in_lanes(features))
