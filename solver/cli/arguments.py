"""The commands and their flags."""

import argparse
from collections.abc import Sequence

from solver import __version__
from solver.analyses.registry import ANALYSES
from solver.cli.flags import add_flags
from solver.cli.reading import add_reading_flags
from solver.cli.writing import add_convert_flags, add_output_flags
from solver.model.plan_changes import PlanChanges
from solver.model.settings import Settings

_MODEL = "a model, a session (.imolp) or the name of an example; further files add their objectives"
_PLAN = "the plan (changes are made in this order, and reported)"


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = build_parser()
    arguments, rest = parser.parse_known_args(argv)
    if "files" not in arguments or any(word.startswith("-") for word in rest):
        return parser.parse_args(argv)
    # argparse takes only the files that stand together, and flags may stand between them.
    if "out" in arguments:
        names = [*arguments.files, arguments.out, *rest]
        arguments.files, arguments.out = names[:-1], names[-1]
    else:
        arguments.files += rest
    return arguments


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="imolp",
        description="Is a plan efficient, and if not, what is the smallest change to the objectives "
        "that makes it so? Try: imolp solve paper",
    )
    parser.add_argument("--version", action="version", version=f"imolp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, usage: str, summary: str) -> argparse.ArgumentParser:
        usage = f"imolp {name} {usage}"
        return commands.add_parser(name, usage=usage, help=summary, description=summary, allow_abbrev=False)

    solve = command("solve", "FILE [FILE ...] [options]", "find and explain the smallest change")
    solve.add_argument("files", nargs="+", metavar="FILE", help=_MODEL)
    add_flags(solve, _PLAN, PlanChanges)
    add_flags(solve, "how a change is measured, and which changes are allowed", Settings)
    _add_analyses(solve)
    add_output_flags(solve)
    add_reading_flags(solve)
    convert = command("convert", "IN [IN ...] OUT [options]", "write a model in another format")
    convert.add_argument("files", nargs="+", metavar="IN", help=_MODEL)
    add_convert_flags(convert)
    add_flags(convert, _PLAN, PlanChanges)
    add_flags(convert, "how near counts as binding", Settings, {"tolerance"})
    add_reading_flags(convert)
    command("examples", "", "list the examples")
    return parser


def _add_analyses(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("further analyses").add_argument
    for analysis in ANALYSES:
        add(f"--{analysis.key.replace('_', '-')}", action="store_true", help=analysis.title)
    add("--trade-off", metavar=("FIRST", "SECOND"), nargs=2, help="List the frontier of two objectives")
    add("--hold-others", action="store_true", help="On that frontier, no other objective may get worse")
