"""The commands and their flags."""

import argparse
from collections.abc import Sequence

from solver import __version__

_MODEL = "a model, a session (.imolp) or the name of an example"


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    return build_parser().parse_args(argv)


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

    solve = command("solve", "FILE [options]", "find and explain the smallest change")
    solve.add_argument("file", metavar="FILE", help=_MODEL)
    for add_flags in (_add_plan, _add_measure, _add_limits, _add_output, _add_choices):
        add_flags(solve)
    convert = command("convert", "IN OUT [options]", "write a model in another format")
    convert.add_argument("file", metavar="IN", help=_MODEL)
    convert.add_argument("out", metavar="OUT", help="its extension names the format; .imolp is a session")
    _add_plan(convert)
    _add_choices(convert)
    command("examples", "", "list the examples")
    return parser


def _add_plan(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the plan (changes are made in this order, and reported)").add_argument
    add("--point", metavar="FILE", help="read the plan from its own file")
    add("--tolerance", metavar="T", help="a row binds within this share of its size (default 1e-6)")
    add("--nonnegative", action="store_true", help="give the lower bound 0 to variables with no floor")
    add(
        "--optimum-of",
        metavar="NAME[=WEIGHT]",
        action="append",
        help="take the optimum of this objective as the plan; repeat for a weighted sum",
    )
    add("--decimals", metavar="N", type=int, help="the plan is rounded to N decimals: find the exact one")
    add("--nearest-feasible", action="store_true", help="move an infeasible plan to the nearest feasible one")
    add("--nearest-boundary", action="store_true", help="move an interior plan to the nearest boundary")
    add("--use-better-plan", action="store_true", help="take the plan that --better-plan finds")


def _add_measure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how a change is measured").add_argument
    add("--norm", metavar="P", help="1, 2 (the default), inf or any p from 1 up")
    add("--cost", metavar="NAME=VALUE", action="append", help="an objective's cost per unit of change")
    add("--relative", action="store_true", help="count each change as a share of its objective's size")
    add("--variable-weight", metavar="NAME=VALUE", action="append", help="a variable's weight in the norm")
    add("--spread", action="store_true", help="minimise the largest change instead of the sum")
    add("--epsilon", metavar="E", help="stop at a change within E of the lower bound")
    add("--skip-phase-1", action="store_true", help="do not compute the lower bound d*")


def _add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("which changes are allowed").add_argument
    add(
        "--limit",
        metavar="NAME=VALUE",
        action="append",
        help="limit an objective's change: 0.5, 10%%, 0 locks",
    )
    add("--lock", metavar=("OBJECTIVE", "VARIABLE"), nargs=2, action="append", help="keep one coefficient")
    add(
        "--range",
        metavar=("OBJECTIVE", "VARIABLE=LOW:HIGH"),
        nargs=2,
        action="append",
        help="keep one coefficient in a range; an empty end is open",
    )
    add("--keep-zeros", action="store_true", help="zeros stay zero")
    add("--keep-signs", action="store_true", help="signs stay")


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("further analyses, and output").add_argument
    add("--better-plan", action="store_true", help="keep the objectives, and show a plan that beats this one")
    add(
        "--relative-gap", action="store_true", help="the same, with gains as shares of the objectives' values"
    )
    add("--trade-off", metavar=("FIRST", "SECOND"), nargs=2, help="list the frontier of two objectives")
    add("--hold-others", action="store_true", help="on that frontier, no other objective may get worse")
    add("--json", action="store_true", help="print one JSON object instead of the summary")
    add("--csv", metavar="FOLDER", help="write the results as CSV files")
    add("--xlsx", metavar="FILE", help="write the results as a workbook")
    add("--session", metavar="FILE", help="write a session (.imolp) that the window opens")
    add("--modified", metavar="FILE", help="write the model with the change applied")
    add("--apply", metavar="NAME", help="with --modified: apply this objective's own change instead")


def _add_choices(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "what a file may leave open (an error says when one is needed)"
    ).add_argument
    add("--decimal-mark", dest="decimal", metavar="MARK", help="'.' or ','")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--sheet", metavar="NAME", help="the sheet that holds the model")
    add("--point-row", metavar="NAME", help="which of several plans to use")
    add(
        "--goals", metavar="LIST", help="min or max: one for all objectives, or one each, with commas between"
    )
    add("--signs", metavar="LIST", help="'<=', '>=' or '=' for the constraints, likewise")
