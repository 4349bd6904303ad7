"""A file to be read: its size checked, unpacked if gzipped, and decoded."""

import codecs
import contextlib
import gzip
import io
import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, cast

from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.atomic import FilePath
from solver.formats.common.choices import NO_CHOICES, Choices
from solver.formats.common.encodings import CODE_PAGES, guess_code_page, marked_encoding
from solver.formats.common.progress import UNWATCHED, ReadingProgress
from solver.model.problem import Notice

_CHUNK = 1 << 20
_HEAD = 4096
_STRAY_ZEROS = 3
_GZIP = b"\x1f\x8b"


class Source:
    """The content is streamed, so a reader holds only what it makes of it.

    Without `with_point`, the file's own plans are passed over, since another will be used.
    """

    def __init__(
        self,
        path: FilePath,
        choices: Choices = NO_CHOICES,
        progress: ReadingProgress = UNWATCHED,
        with_point: bool = True,
    ) -> None:
        self.path = Path(path)
        self.choices, self.with_point, self.used = choices, with_point, choices.used
        self.progress = progress
        self.notices: list[Notice] = []
        self.packed = False
        with self._open() as file:
            self.size = self.path.stat().st_size
            size_limits.FILE_SIZE.check(self.size, "The file has")
            self.packed = file.read(2) == _GZIP
        if self.packed:
            self.size = self._unpacked_size()
        with self._open() as file:
            self.head = file.read(_HEAD)
        if not self.head:
            raise InputError("The file is empty. Save it again, or choose another.")

    @property
    def suffix(self) -> str:
        """The extension in lower case, looking past ".gz"."""
        return Path(self.path.name.lower().removesuffix(".gz")).suffix

    @contextlib.contextmanager
    def _open(self) -> Iterator[BinaryIO]:
        try:
            if self.path.exists() and not self.path.is_file():
                raise InputError(
                    f"This is {'a folder' if self.path.is_dir() else 'no ordinary file'}. Choose a file."
                )
            with gzip.open(self.path) if self.packed else open(self.path, "rb") as file:
                yield cast(BinaryIO, file)
        except FileNotFoundError:
            raise InputError("There is no such file. Check its name and folder.") from None
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise InputError("The gzip file is damaged or cut short. Copy or pack it again.") from None
        except OSError as error:
            raise InputError(
                f"The file cannot be read: {error.strerror or error}. Check that you may open it."
            ) from None

    def _chunks(self) -> Iterator[bytes]:
        with self._open() as file:
            while chunk := file.read(_CHUNK):
                self.progress.cancel.check()
                yield chunk

    def _unpacked_size(self) -> int:
        """Counted without keeping anything: the size that a gzip file states need not be true."""
        size = 0
        for chunk in self._chunks():
            size += len(chunk)
            size_limits.UNPACKED_SIZE.check(size, "The file has at least")
        return size

    def content(self) -> bytes:
        with self._open() as file:
            return file.read(self.size)

    @cached_property
    def encoding(self) -> str:
        if marked := marked_encoding(self.head):
            return marked
        if self.choices.encoding:
            self.used.add("encoding")
            return self.choices.encoding
        if self.head.count(0) > _STRAY_ZEROS:
            raise InputError("The file is neither text nor a workbook. Save the model as CSV or xlsx.")
        line = self._first_line_not_utf8()
        if line is None:
            return "utf-8"
        page = guess_code_page(self._chunks(), line)
        text = (
            f"The file does not state its encoding, and was read as {CODE_PAGES[page]} ({page}). "
            "If names look wrong, save it as UTF-8 or choose the encoding."
        )
        self.notices.append(Notice("encoding", text))
        return page

    def _first_line_not_utf8(self) -> int | None:
        decoder, line = codecs.getincrementaldecoder("utf-8")(), 1
        try:
            for chunk in self._chunks():
                line += decoder.decode(chunk).count("\n")
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            return line + error.object.count(b"\n", 0, error.start)
        return None

    def first_lines(self) -> list[str]:
        """The start of the text, for telling formats apart."""
        text = self.head.decode(marked_encoding(self.head) or "latin-1", "replace")
        return text.lstrip("\ufeff").splitlines()

    def pieces(self, progress: ReadingProgress | None = None) -> Iterator[str]:
        """The text in pieces of a bounded size, with "\\n" for whatever ends the file's lines."""
        encoding, done = self.encoding, 0
        with self._open() as file, io.TextIOWrapper(file, encoding) as text:
            try:
                while piece := text.read(_CHUNK // 8):
                    (progress or self.progress).tick(file.tell() / self.size)
                    yield _cleaned(piece, done)
                    done += piece.count("\n")
            except UnicodeError:
                raise InputError(
                    f"The text after line {done} is not valid {encoding}. Save the file again as UTF-8."
                ) from None

    def lines(self, progress: ReadingProgress | None = None) -> Iterator[str]:
        """Each line with its end. An endless one is refused while it is still in pieces."""
        begun: list[str] = []
        done = 0
        for piece in self.pieces(progress):
            lines = io.StringIO(piece).readlines()
            unfinished = [lines.pop()] if lines and not piece.endswith("\n") else []
            if lines:
                lines[0], begun = "".join((*begun, lines[0])), []
                done += len(lines)
                yield from lines
            begun += unfinished
            size_limits.LINE_LENGTH.check(sum(map(len, begun)), f"Line {done + 1} has at least")
        if begun:
            yield "".join(begun)

    def json_text(self, progress: ReadingProgress | None = None) -> str:
        """The whole text, unless parsing it would make more values than a session can have."""
        pieces, values = [], 0
        for piece in self.pieces(progress):
            values += sum(map(piece.count, ",:[{"))
            size_limits.SESSION_VALUES.check(values, "The session has at least")
            pieces.append(piece)
        return "".join(pieces)


def _cleaned(text: str, lines_before: int) -> str:
    if "\0" in text:
        line = lines_before + text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"Line {line} holds a zero byte, so the file is damaged or not text. Save it again.")
    # Files that were joined have byte-order marks in the middle, and DOS ended files with Ctrl-Z.
    return text.replace("\ufeff", "").replace("\x1a", "")


@contextlib.contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Start the message of any InputError with the file's name."""
    try:
        yield
    except InputError as error:
        fault = error.describe
        InputError.__init__(error, lambda numbers: f"{Path(path).name}: {fault(numbers)}")
        raise
