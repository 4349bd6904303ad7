"""The files that a command writes."""

import contextlib
import signal
import threading
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path

from solver.analyses.analysis import Finding
from solver.analyses.explanation.explanation import Explanation
from solver.api.solving import modified_model
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.cli import console
from solver.cli.advice import with_flags
from solver.cli.reading import input_files, open_session
from solver.examples import EXAMPLES
from solver.formats.common.atomic import FilePath
from solver.formats.overwriting import require_distinct, require_own_model
from solver.formats.registry import ONE_OBJECTIVE_SUFFIXES
from solver.formats.sessions.session import Session, save_session
from solver.formats.writing import objective_files, write_model, write_per_objective, writer_of
from solver.model.allowances import with_amounts
from solver.model.result import Result
from solver.reporting.export import (
    require_own_pdf,
    require_own_workbook,
    write_csv_folder,
    write_workbook,
)
from solver.reporting.folder import csv_files, require_own_folder
from solver.reporting.summary import summarise

# Qt draws the PDF, so its writer lives with the window. It is loaded by name, and only for --pdf.
_PDF_WRITER = "imolp_gui.report.headless"


def add_output_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of the summary")
    add("--csv", metavar="FOLDER", help="write the results as CSV files")
    add("--xlsx", metavar="FILE", help="write the results as a workbook")
    add("--pdf", metavar="FILE", help="write the three answers as a report of one page")
    add("--appendix", action="store_true", help="with --pdf: add the method's steps, tables and pictures")
    add("--session", metavar="FILE", help="write a session (.imolp) that the window opens")
    add("--modified", metavar="FILE", help="write the model with the change applied")
    add("--apply", metavar="NAME", help="with --modified: apply this objective's own change instead")
    add(
        "--strict",
        action="store_true",
        help="with --modified: go up to 1%% further, to make the plan fully efficient",
    )


def add_convert_flags(parser: ArgumentParser) -> None:
    parser.add_argument("out", metavar="OUT", help="its extension names the format; .imolp is a session")
    parser.add_argument(
        "--per-objective", action="store_true", help="write one file for each objective, named OUT_objective"
    )


def check_outputs(arguments: Namespace) -> None:
    """Refuse before the work starts whatever would replace a file of the user's."""
    if arguments.apply is not None and arguments.modified is None:
        raise InputError("--apply chooses the change for --modified. Add --modified FILE.")
    if arguments.strict and arguments.modified is None:
        raise InputError("--strict shapes the change for --modified. Add --modified FILE.")
    if arguments.appendix and arguments.pdf is None:
        raise InputError("--appendix belongs to the report. Add --pdf FILE.")
    named = {
        "--pdf": arguments.pdf,
        "--xlsx": arguments.xlsx,
        "--session": arguments.session,
        "--modified": arguments.modified,
    }
    for flag, suffix in (("--pdf", ".pdf"), ("--xlsx", ".xlsx"), ("--session", ".imolp")):
        if named[flag] is not None and Path(named[flag]).suffix.lower() != suffix:
            raise InputError(f'{flag} "{named[flag]}" needs a name that ends in {suffix}.')
    outputs: list[tuple[str, FilePath]] = [(flag, path) for flag, path in named.items() if path is not None]
    if arguments.csv is not None:
        outputs += [("--csv", path) for path in (arguments.csv, *csv_files(arguments.csv))]
    require_distinct(input_files(arguments), outputs)
    if arguments.csv is not None:
        require_own_folder(arguments.csv)
    if arguments.xlsx is not None:
        require_own_workbook(arguments.xlsx)
    if arguments.pdf is not None:
        require_own_pdf(arguments.pdf)
        import_module(_PDF_WRITER).prepare()
    if arguments.session is not None:
        require_own_model(arguments.session)
    if arguments.modified is not None:
        writer_of(arguments.modified)
        require_distinct(input_files(arguments), [("--modified", arguments.modified)], saves_session=False)
        require_own_model(arguments.modified)


def write_files(
    arguments: Namespace, explanation: Explanation, findings: Sequence[Finding], cancel: CancelToken
) -> None:
    """After Ctrl-C, what was found so far is still written, but nothing more is worked out."""
    result, hurried = explanation.result, cancel.cancelled
    cancel = CancelToken() if hurried else cancel
    if arguments.pdf is not None or arguments.xlsx is not None:
        console.progress("Summing up")
        summary = summarise(_model_name(arguments), explanation, findings, cancel, hurried)
        if not summary.is_complete:
            which = "had not been found yet" if hurried else "takes too long"
            console.tell(f"Note: The summary leaves out an answer that {which}, and says which.")
    if arguments.pdf is not None:
        import_module(_PDF_WRITER).write(arguments.pdf, summary, arguments.appendix, cancel)
    with _stopping_at_once(cancel):
        if arguments.csv is not None:
            write_csv_folder(arguments.csv, explanation, findings, inputs=input_files(arguments))
        if arguments.xlsx is not None:
            write_workbook(arguments.xlsx, summary, findings)
        if arguments.session is not None:
            save_session(Session(result.problem, result.settings, result), arguments.session)
        if arguments.modified is not None and result.modified_objectives is None:
            console.tell(
                f'Note: "{arguments.modified}" was not written, because no allowed change was found.'
            )
        elif arguments.modified is not None:
            _write_modified(result, arguments)


def _model_name(arguments: Namespace) -> str:
    titles = {example.name: example.title for example in EXAMPLES}
    return ", ".join(
        Path(name).name if Path(name).is_file() else titles.get(name, name) for name in arguments.files
    )


def _write_modified(result: Result, arguments: Namespace) -> None:
    """A shortfall goes along as amounts: shares of the changed objectives would ask another question."""
    problem = modified_model(result, arguments.apply, strict=arguments.strict)
    if arguments.strict:
        console.note(problem.notices[-1:])
    settings = with_amounts(result.problem, result.settings)
    if settings.shortfall and Path(arguments.modified).suffix.lower() == ".imolp":
        save_session(Session(problem, settings), arguments.modified)
        return
    console.note(write_model(problem, arguments.modified))
    if settings.shortfall:
        flags = (f'--shortfall "{name}={limit.value!r}"' for name, limit in settings.shortfall.items())
        console.tell(f"Note: To ask the same question of the modified model, add {' '.join(flags)}")


def convert(arguments: Namespace, cancel: CancelToken) -> None:
    out, suffix = arguments.out, Path(arguments.out).suffix.lower()
    writer_of(out)
    session = open_session(arguments, cancel)
    problem = session.problem
    paths = objective_files(problem, out) if arguments.per_objective else [out]
    require_distinct(input_files(arguments), [("Converting", path) for path in paths])
    for path in paths:
        require_own_model(path)
    console.note(with_flags(problem.notices))
    with _stopping_at_once(cancel):
        if arguments.per_objective:
            console.note(write_per_objective(problem, out))
        elif suffix == ".imolp":
            save_session(session, out)
        else:
            console.note(write_model(problem, out))
    if problem.k > 1 and suffix in ONE_OBJECTIVE_SUFFIXES and not arguments.per_objective:
        console.tell("Note: HiGHS, GLPK and CBC take only one objective. For them, add --per-objective.")


@contextlib.contextmanager
def _stopping_at_once(cancel: CancelToken) -> Iterator[None]:
    """No solver runs here that could swallow Ctrl-C, so it may break off a file before it is in place."""
    if threading.current_thread() is not threading.main_thread() or not callable(
        signal.getsignal(signal.SIGINT)
    ):
        cancel.check()
        yield
        return
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        cancel.check()
        yield
    finally:
        signal.signal(signal.SIGINT, before)
