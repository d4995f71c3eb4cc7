"""The title and origin of each placing figure, for pages and reasons."""

from typing import NamedTuple

from telegrams.messages import Message, msg


class Setting(NamedTuple):
    title: Message
    origin: Message


def _norwegian(clause: str) -> Message:
    return msg("Norwegian practice (Bane NOR, {clause}), not a Swedish rule", clause=clause)


SETTINGS = {
    "signal_seconds": Setting(msg("Time before braking for a signal (s)"), _norwegian("TRV:06212")),
    "board_seconds": Setting(msg("Time before braking for a board (s)"), _norwegian("TRV:06212")),
    "distant_distance": Setting(msg("Least distant signal distance (m)"), _norwegian("TRV:03751")),
    "distant_speed": Setting(msg("Speed by the distant signal (km/h)"), _norwegian("TRV:03753")),
    "second_warning_drop": Setting(
        msg("Reduction that is warned twice (km/h)"), _norwegian("TRV:06244")
    ),
    "second_warning_distance": Setting(
        msg("Distance between two warnings (m)"), _norwegian("TRV:06244")
    ),
    "crossing_margin": Setting(msg("Target before a level crossing (m)"), _norwegian("TRV:06262")),
    "gradient_from": Setting(msg("Fall that calls for a C balise (‰)"), _norwegian("TRV:06165")),
    "linking_percent": Setting(msg("Linking tolerance, share (%)"), _norwegian("TRV:06175")),
    "linking_margin": Setting(msg("Linking tolerance, margin (m)"), _norwegian("TRV:06175")),
    "group_spacing": Setting(
        msg("Least distance between ATC groups (m)"),
        msg("Norwegian practice (RailCOMPLETE's rules for Bane NOR), not a Swedish rule"),
    ),
    "position_spacing": Setting(
        msg("Greatest distance between Eurobalise groups (m)"),
        msg("Balisverk's own figure; TDOK 2013:0626, which gives Trafikverket's, was not read"),
    ),
}
"""By key of `Placing`."""
