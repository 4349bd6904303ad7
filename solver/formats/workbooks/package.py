"""The XML files that an xlsx or ods workbook is zipped from."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Container
from xml.parsers import expat

from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.progress import ReadingProgress

Attributes = dict[str, str]
# A tag, its attributes, and the text that follows its start.
Element = tuple[str, Attributes, list[str]]

_CHUNK = 1 << 16


def local(name: str) -> str:
    """A tag or an attribute without its prefix."""
    return name.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise InputError("The workbook defines XML entities, which no spreadsheet does. Save it again.")


class Package(zipfile.ZipFile):
    def __init__(self, content: bytes, progress: ReadingProgress) -> None:
        super().__init__(io.BytesIO(content))
        size_limits.UNPACKED_SIZE.check(sum(info.file_size for info in self.infolist()), "The workbook has")
        self.progress = progress
        self.is_ods = "content.xml" in self.namelist()
        self._members = {name.lower(): name for name in self.namelist()}

    def check_members(self) -> None:
        """Python stops at a member's stated size and then checks its checksum, so a false size is caught."""
        for member in self.infolist():
            with self.open(member) as file:
                while file.read(1 << 20):
                    self.progress.cancel.check()

    def scan(
        self,
        member: str,
        start: Callable[[str, Attributes], None],
        text: Callable[[str], None] | None,
        end: Callable[[str], None] | None = None,
        stage: tuple[float, float] = (0, 0),
    ) -> None:
        """Stream one member to the handlers. `stage` is the stretch of the progress that this takes."""
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, _refuse_doctype
        parser.buffer_text, parser.CharacterDataHandler, parser.EndElementHandler = True, text, end
        progress, size = self.progress.part(*stage), max(self.getinfo(member).file_size, 1)
        with self.open(member) as file:
            while chunk := file.read(_CHUNK):
                progress.tick(file.tell() / size)
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def elements(self, member: str, only: Container[str] = ()) -> list[Element]:
        """All of them or, to spare memory, `only` those with some tags, and no text."""
        found: list[Element] = []

        def start(tag: str, attributes: Attributes) -> None:
            if not only or local(tag) in only:
                found.append((local(tag), {local(key): value for key, value in attributes.items()}, []))

        self.scan(member, start, None if only else lambda text: found[-1][2].append(text))
        return found

    def member_at(self, folder: str, path: str) -> str | None:
        """In whatever letter case the package has it."""
        return self._members.get(posixpath.normpath(posixpath.join("/", folder, path)).lstrip("/").lower())
