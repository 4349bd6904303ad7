"""Colours that follow the palette, and the choice of a light or dark one."""

from __future__ import annotations

from functools import cache
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

Mode = Literal["system", "light", "dark"]
Tone = Literal["good", "bad", "warning", "info"]

# Hues that colour-blind readers tell apart, each as text on a light base and on a dark one.
_INKS: dict[Tone, tuple[str, str]] = {
    "good": ("#00704f", "#4fd1a5"),
    "bad": ("#b3300a", "#ff9670"),
    "warning": ("#8a5d00", "#f2c14e"),
    "info": ("#0b62a4", "#6cb8f0"),
}
# The button, window, base and text colours, for platforms that offer only one scheme.
_SCHEMES = {
    "light": ("#efefef", "#efefef", "#ffffff", "#000000"),
    "dark": ("#303337", "#35383c", "#1c1e21", "#ececec"),
}


def is_dark(palette: QPalette | None = None) -> bool:
    palette = palette or QApplication.palette()
    return palette.base().color().lightness() < palette.text().color().lightness()


def mix(under: QColor, over: QColor, share: float) -> QColor:
    """`over`, laid on `under` with that opacity."""
    return QColor.fromRgbF(
        under.redF() + (over.redF() - under.redF()) * share,
        under.greenF() + (over.greenF() - under.greenF()) * share,
        under.blueF() + (over.blueF() - under.blueF()) * share,
    )


def ink(tone: Tone, palette: QPalette | None = None) -> QColor:
    """A colour for text and lines."""
    return QColor(_INKS[tone][is_dark(palette)])


def tint(tone: Tone) -> QColor:
    """A background on which ordinary text stays readable."""
    return mix(QApplication.palette().base().color(), ink(tone), 0.24 if is_dark() else 0.14)


def muted() -> QColor:
    """A colour for text of second rank."""
    palette = QApplication.palette()
    return mix(palette.base().color(), palette.text().color(), 0.58)


def set_mode(mode: Mode) -> None:
    """Ask the platform for that scheme, and supply a palette where it has none. Widgets get PaletteChange."""
    platform_style = _platform_style()
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    QApplication.styleHints().setColorScheme(schemes.get(mode, Qt.ColorScheme.Unknown))
    _use_style(platform_style)
    QApplication.setPalette(QPalette())
    if mode != "system" and is_dark() != (mode == "dark"):
        _use_style("fusion")
        QApplication.setPalette(palette := _palette(mode))
        palette.setColor(QPalette.ColorRole.Base, palette.window().color().lighter(125))
        # Otherwise a menu would vanish against a table.
        QApplication.setPalette(palette, "QMenu")  # type: ignore[arg-type]


@cache
def _platform_style() -> str:
    return QApplication.style().name()


def _use_style(name: str) -> None:
    if QApplication.style().name() != name:
        QApplication.setStyle(name)


def _palette(mode: str) -> QPalette:
    button, window, base, text = map(QColor, _SCHEMES[mode])
    role, palette = QPalette.ColorRole, QPalette(button, window)
    for target in (role.Text, role.WindowText, role.ButtonText, role.ToolTipText):
        palette.setColor(target, text)
        palette.setColor(QPalette.ColorGroup.Disabled, target, mix(window, text, 0.4))
    palette.setColor(role.Base, base)
    palette.setColor(role.ToolTipBase, base)
    palette.setColor(role.AlternateBase, mix(base, text, 0.05))
    palette.setColor(role.PlaceholderText, mix(base, text, 0.5))
    palette.setColor(role.Highlight, QColor("#2a72b5"))
    palette.setColor(role.Accent, QColor("#2a72b5"))
    palette.setColor(role.HighlightedText, QColor("#ffffff"))
    palette.setColor(role.Link, ink("info", palette))
    return palette
