"""The files that a command writes."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from solver.analyses.analysis import Finding
from solver.analyses.explanation.explanation import Explanation
from solver.api.solving import modified_model
from solver.base.errors import InputError
from solver.cli import console
from solver.formats.sessions.session import Session, save_session
from solver.formats.writing import write_model
from solver.reporting.export import write_csv_folder, write_workbook


def add_output_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of the summary")
    add("--csv", metavar="FOLDER", help="write the results as CSV files")
    add("--xlsx", metavar="FILE", help="write the results as a workbook")
    add("--session", metavar="FILE", help="write a session (.imolp) that the window opens")
    add("--modified", metavar="FILE", help="write the model with the change applied")
    add("--apply", metavar="NAME", help="with --modified: apply this objective's own change instead")


def check_outputs(arguments: Namespace) -> None:
    if arguments.apply is not None and arguments.modified is None:
        raise InputError("--apply chooses the change for --modified. Add --modified FILE.")
    for flag, path, suffix in (
        ("--xlsx", arguments.xlsx, ".xlsx"),
        ("--session", arguments.session, ".imolp"),
    ):
        if path is not None and Path(path).suffix.lower() != suffix:
            raise InputError(f'{flag} "{path}" needs a name that ends in {suffix}.')
    if arguments.xlsx is not None and Path(arguments.xlsx).resolve() == Path(arguments.file).resolve():
        raise InputError("--xlsx would put the results in place of the model. Choose another name.")


def write_files(arguments: Namespace, explanation: Explanation, findings: Sequence[Finding]) -> None:
    result = explanation.result
    if arguments.csv is not None:
        write_csv_folder(arguments.csv, explanation, findings)
    if arguments.xlsx is not None:
        write_workbook(arguments.xlsx, explanation, findings)
    if arguments.session is not None:
        save_session(Session(result.problem, result.settings, result), arguments.session)
    if arguments.modified is not None and result.modified_objectives is None:
        console.tell(f'Note: "{arguments.modified}" was not written, because no allowed change was found.')
    elif arguments.modified is not None:
        console.note(write_model(modified_model(result, arguments.apply), arguments.modified))
