"""How each role looks. No two roles in one picture differ by colour alone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen

from imolp_gui.support import theme
from solver.figures.figure import Role

Hue = Literal["text", "grey", "blue", "orange", "green", "purple"]

# After Okabe and Ito's palette for colour-blind readers: each hue on a light background, then on a dark one.
_HUES: dict[Hue, tuple[str, str]] = {
    "blue": ("#0068a8", "#56b4e9"),
    "orange": ("#c85400", "#f0a92e"),
    "green": ("#007a59", "#35c79f"),
    "purple": ("#a8437c", "#e29cc3"),
}
# The ramp of the ρ* map runs from blue through grey to yellow.
_RAMP = np.array([[23, 84, 170], [132, 132, 128], [250, 214, 50]])


@dataclass(frozen=True)
class Style:
    """Widths and radii are in pixels, and `fill` is an area's opacity. An area has an `outline` or none.

    An area that has collapsed is a line of `flat_width`, or a dot.
    """

    hue: Hue
    width: float = 1.0
    dash: Qt.PenStyle = Qt.PenStyle.SolidLine
    opacity: float = 1.0
    tint: float = 1.0  # below 1, the hue is paled towards the background, but stays opaque
    fill: float = 0.0
    outline: bool = True
    hatched: bool = False
    flat_width: float = 1.4
    radius: float = 3.0
    diamond: bool = False


_DASH, _DOT = Qt.PenStyle.DashLine, Qt.PenStyle.DotLine
STYLES: dict[Role, Style] = {
    "axis": Style("grey", opacity=0.35),
    "region": Style("grey", flat_width=6, fill=0.1, outline=False, radius=8, opacity=0.6),
    "constraint": Style("grey", opacity=0.35),
    "edge": Style("grey", width=1.3),
    "binding": Style("green", width=2.6),
    "touching": Style("green", width=1.2),
    "violated": Style("purple", width=2, dash=_DASH),
    "plan": Style("text", radius=4.5),
    "better": Style("green", radius=6.5, diamond=True),
    "picked": Style("purple", radius=6),
    "lattice": Style("grey", width=1.4, radius=1.7),
    "efficient": Style("blue", width=8, tint=0.55, fill=0.2, outline=False, radius=5.5),
    "efficient_after": Style("orange", width=15, tint=0.36, fill=0.3, outline=False, radius=8.5),
    "map": Style("grey", width=7, radius=7),
    "unreachable": Style("purple", width=7, dash=_DOT, radius=7, diamond=True),
    "objective": Style("blue", width=1.8, radius=4),
    "hull": Style("blue", opacity=0.6, fill=0.14),
    "faint": Style("grey", dash=_DASH, opacity=0.75),
    "changed": Style("orange", width=2.2),
    "changed_hull": Style("orange", width=1.2, fill=0.16),
    "cone": Style("green", width=1.4, opacity=0.8, fill=0.06, hatched=True, flat_width=4, radius=7),
    "generator": Style("green", width=1.8),
    "distance": Style("purple", width=2.2, radius=2.5),
    "ball": Style("purple", fill=0.1),
    "limit": Style("text", width=1.2, dash=_DOT, opacity=0.8, fill=0.05),
    "frontier": Style("blue", width=2.2),
    "frontier_after": Style("orange", width=2.2, dash=_DASH, radius=4, diamond=True),
    "weak_frontier": Style("blue", dash=_DOT),
    "weak_frontier_after": Style("orange", dash=_DOT),
    "plan_after": Style("orange", radius=7.5, diamond=True),
    "bar": Style("blue", fill=0.3),
    "changed_bar": Style("orange", fill=0.9),
    "ruled_out": Style("grey", hatched=True),
}


@dataclass(frozen=True)
class Colours:
    """The colours on one background. Unlike a palette, they may be used on any thread."""

    background: QColor
    text: QColor

    @classmethod
    def of(cls, palette: QPalette) -> Colours:
        return cls(palette.base().color(), palette.text().color())

    @classmethod
    def on_paper(cls) -> Colours:
        return cls(QColor("white"), QColor("black"))

    def colour(self, hue: Hue, opacity: float = 1.0) -> QColor:
        if hue in _HUES:
            colour = QColor(_HUES[hue][self.background.lightness() < self.text.lightness()])
        else:
            colour = theme.mix(self.background, self.text, 1.0 if hue == "text" else 0.62)
        colour.setAlphaF(opacity)
        return colour

    def of_style(self, style: Style, opacity: float | None = None) -> QColor:
        colour = self.colour(style.hue)
        if style.tint < 1:
            colour = theme.mix(self.background, colour, style.tint)
        colour.setAlphaF(style.opacity if opacity is None else opacity)
        return colour

    def pen(self, style: Style) -> QPen:
        cap = Qt.PenCapStyle.RoundCap if style.tint < 1 else Qt.PenCapStyle.FlatCap
        return QPen(self.of_style(style), style.width, style.dash, cap, Qt.PenJoinStyle.RoundJoin)


def ramp(shade: float) -> QColor:
    return QColor(*(round(np.interp(shade, (0.0, 0.5, 1.0), channel)) for channel in _RAMP.T))
