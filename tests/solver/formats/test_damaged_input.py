"""Whatever is done to a file, reading it gives a model or an InputError."""

import gzip
import io
import random
import re
import zipfile

import pytest

from solver.base.errors import InputError
from solver.formats.common.choices import Choices
from solver.formats.reading import read, read_plan
from solver.formats.tables.clipboard import read_pasted_model, split_block
from tests.solver.formats.samples import CSV, MODEL, ROWS, joined, write_ods, write_xlsx
from tests.solver.formats.test_importing import A, B, C, indexed
from tests.solver.formats.test_plans import SAME_PLAN
from tests.solver.formats.test_session import VERSION_1
from tests.solver.formats.test_solver_files import LP, MPS, VLP
from tests.solver.formats.test_workbooks import XLS

TRIALS = 150
PIECES = [
    *(
        b"",
        b"\n",
        b" ",
        b",",
        b";",
        b"\t",
        b'"',
        b"-",
        b".",
        b":",
        b"=",
        b"<=",
        b"[",
        b"*",
        b"$",
        b"#",
        b"\0",
        b"\xff",
    ),
    *(
        b"0",
        b"-1",
        b"7",
        b"1e999",
        b"1e200",
        b"nan",
        b"inf",
        b"9" * 40,
        b"9" * 5000,
        b"null",
        b"[]",
        b"{}",
        b"true",
    ),
    *(b"min", b"point", b"End", b"RHS", "²".encode(), "٣".encode()),
]


def mutated(content, chance):
    """Cut short, or with a few words or lines replaced, dropped, repeated or swapped."""
    if chance.random() < 0.15:
        return content[: chance.randrange(len(content))]
    parts = (
        content.splitlines(True) if chance.random() < 0.25 else re.findall(rb"[\w.]+|.", content, re.DOTALL)
    )
    for _ in range(chance.randint(1, 3)):
        i, j = chance.randrange(len(parts)), chance.randrange(len(parts))
        parts[i], parts[j] = chance.choice(
            [
                (chance.choice(PIECES), parts[j]),
                (parts[i] + chance.choice(PIECES), parts[j]),
                (parts[j], parts[j]),
                (parts[j], parts[i]),
            ]
        )
    return b"".join(parts)


def mutated_inside(content, chance):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as original, zipfile.ZipFile(packed, "w") as archive:
        target = chance.choice(
            [name for name in original.namelist() if re.search("sheet|content|book|Strings", name)]
        )
        for name in original.namelist():
            archive.writestr(
                name, mutated(original.read(name), chance) if name == target else original.read(name)
            )
    return packed.getvalue()


def assert_only_input_errors(attempt, contents, mutate=mutated):
    chance, refused = random.Random(0), 0
    for _ in range(TRIALS):
        try:
            attempt(mutate(chance.choice(contents), chance))
        except InputError as error:
            assert str(error).endswith((".", "?"))
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("name", "contents"),
    [
        ("m.csv", [CSV.encode(), joined(ROWS, ";").encode("utf-16"), joined(ROWS[1:], " ").encode()]),
        ("m.vlp", [VLP.encode()]),
        ("m.mps", [MPS.encode()]),
        ("m.lp", [LP.encode()]),
        ("m.lp.gz", [gzip.compress(LP.encode(), mtime=0)]),
        ("m.imolp", [VERSION_1.read_bytes()]),
        ("m.xls", [XLS.read_bytes()]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_models(load, name, contents):
    assert_only_input_errors(lambda content: load(content, name), contents)


def test_workbooks(load, tmp_path):
    books = [
        write_xlsx(tmp_path / "a.xlsx", Model=ROWS).read_bytes(),
        write_ods(tmp_path / "a.ods", ROWS).read_bytes(),
    ]
    assert_only_input_errors(lambda content: load(content, "m.xlsx"), books, mutated_inside)


def test_separate_parts(saved):
    def attempt(content):
        for name, part in zip("CAbx", content.split(b"|"), strict=False):
            path = saved(part, f"{name}.csv")
        read(path, choices=Choices(goals="max", signs="<="))

    parts = [[C, A, B, [[24, 6]]], [indexed(C), indexed(A), indexed(B)], [ROWS[:3], ROWS[:1] + ROWS[3:6]]]
    assert_only_input_errors(attempt, ["|".join(map(joined, tables)).encode() for tables in parts])


def test_plans(saved):
    assert_only_input_errors(
        lambda content: read_plan(saved(content), MODEL), [text.encode() for text in SAME_PLAN]
    )


def test_pasted_text():
    def attempt(content):
        text = content.decode("utf-8", "replace")
        assert len({len(row) for row in split_block(text)}) <= 1
        read_pasted_model(text)

    assert_only_input_errors(attempt, [CSV.encode(), joined(ROWS, "\t").encode()])
