"""One page of the manual, shown from its Markdown."""

import re

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from solver.base.resources import docs_folder

_MARGIN = 16


class PageView(QTextBrowser):
    """Qt's Markdown has no anchors, no room in tables and no limit on pictures. This adds them."""

    page_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._markdown = ""
        self._pictures: list[tuple[QTextCursor, QImage]] = []
        self.setAccessibleName("Help page")
        self.setOpenLinks(False)
        self.setSearchPaths([str(docs_folder())])
        self.anchorClicked.connect(self._follow)

    def show_markdown(self, markdown: str) -> None:
        self._markdown = markdown
        self._pictures = []
        self.setMarkdown(markdown)
        self.document().setDocumentMargin(_MARGIN)
        for block in self._blocks():
            self._style_block(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._style_table(frame)
        self._fit_pictures()

    def scroll_to_heading(self, anchor: str) -> None:
        for block in self._blocks():
            if block.blockFormat().headingLevel() and heading_anchor(block.text()) == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.document().documentLayout().documentSize()  # finishes the layout, and so sets the range
                self.verticalScrollBar().setValue(int(top))
                return

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # Links and table borders take their colours when the page is set.
        if event.type() == QEvent.Type.PaletteChange and self._markdown:
            place = self.verticalScrollBar().value()
            self.show_markdown(self._markdown)
            self.verticalScrollBar().setValue(place)

    def _blocks(self) -> list[QTextBlock]:
        document: QTextDocument = self.document()
        return [document.findBlockByNumber(number) for number in range(document.blockCount())]

    def _style_block(self, block: QTextBlock) -> None:
        style = block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(_MARGIN)
            style.setBottomMargin(_MARGIN / 2)
        elif style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            style.setBackground(self.palette().alternateBase())
            style.setNonBreakableLines(False)
        QTextCursor(block).setBlockFormat(style)
        for span in block.textFormats():
            if span.format.isImageFormat():
                cursor = QTextCursor(block)
                cursor.setPosition(block.position() + span.start)
                cursor.setPosition(block.position() + span.start + 1, QTextCursor.MoveMode.KeepAnchor)
                file = docs_folder() / span.format.toImageFormat().name()
                self._pictures.append((cursor, QImage(str(file))))

    def _style_table(self, table: QTextTable) -> None:
        style = table.format()
        style.setCellPadding(5)
        style.setBorderCollapse(True)
        style.setBorder(1)
        style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        style.setBorderBrush(self.palette().mid())
        style.setTopMargin(_MARGIN / 2)
        style.setBottomMargin(_MARGIN / 2)
        table.setFormat(style)

    def _fit_pictures(self) -> None:
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 3 * _MARGIN
        for cursor, picture in self._pictures:
            style, width = cursor.charFormat().toImageFormat(), max(min(picture.width(), room), 1)
            # Qt's own scaling drops whole pixels, and minus signs with them.
            pixels = round(width * self.devicePixelRatioF())
            smooth = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(style.name()), smooth)
            style.setWidth(width)
            cursor.setCharFormat(style)

    def _follow(self, url: QUrl) -> None:
        if url.isRelative():
            self.page_wanted.emit(f"{url.path().removesuffix('.md')}#{url.fragment()}")
        else:
            QDesktopServices.openUrl(url)


def heading_anchor(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
