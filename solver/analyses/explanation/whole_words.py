"""What is said only of whole numbers: what the answer rests on, and how far its search came."""

from collections.abc import Iterator

from solver.base.phrases import Numbers, listed
from solver.methods.wording import Wording
from solver.model.result import Result

_SEARCH = "A search (branch and bound), which the raw data cannot confirm,"
UNSUPPORTED = (
    "No weights select it: under every weighting of the objectives, some other whole plan scores better."
)


def check_phrase(result: Result) -> str:
    """How far the result is verified, without a full stop."""
    whole = result.whole
    if whole is not None and whole.cut_short and result.certificate.verified:
        return "NOT verified: the search was cut short, and only the bounds hold"
    if not result.verified:
        return "NOT verified"
    if whole is None:
        return "Verified against the raw data"
    when = " when it was solved, and not searched again" if whole.recalled else ""
    return f"Verified by branch and bound{when}"


def what_it_rests_on(result: Result) -> Iterator[str]:
    assert result.whole is not None
    checked = ["that your plan is whole and feasible"]
    if result.whole.beaten:
        checked.append("that the plans that beat it are too")
    if result.changed:
        checked.append("the size of the change")
    if result.whole.cut_short or result.status in ("bounded", "unknown"):
        searched = "The bounds rest on the relaxation and on those searches that ran to their end"
    elif result.status == "efficient":
        searched = f"{_SEARCH} showed that no other whole plan does better"
    elif result.status == "impossible":
        searched = f"{_SEARCH} showed that no allowed change stops them all"
    else:
        searched = f"{_SEARCH} showed that the change is enough, and that no smaller one would do"
    yield f"Checked from the raw data: {listed(checked)}. {searched}."
    if result.whole.recalled:
        yield (
            "That search ran when the session was solved. Opening it did not repeat the search; solving "
            "again does."
        )


def how_far(result: Result, wording: Wording, numbers: Numbers) -> Iterator[str]:
    assert result.whole is not None
    if result.whole.cut_short:
        yield (
            "The search was cut short by Cancel or by its time limit, so this is the best answer so far. "
            "A longer time limit (--time-limit SECONDS) lets it go on."
        )
    if (relaxed := result.whole.relaxed_rho) and (
        result.rho is not None and result.rho < relaxed * (1 - 1e-6)
    ):
        yield (
            "With fractions allowed, the plan would "
            f"{'need' if result.rho else 'not be efficient: it would need'} "
            f"a change of {wording.amount(relaxed, numbers)}."
        )


def search_state(result: Result, wording: Wording, numbers: Numbers) -> str:
    """Where the search stands, as one sentence."""
    assert result.whole is not None
    lower = wording.amount(result.certificate.lower, numbers)
    if result.whole.beaten is False:
        return "No whole plan is better in every objective at once."
    if result.status == "impossible":
        return "A whole plan beats yours under every allowed change."
    if result.rho is None:
        return f"No allowed change is known so far, and none costs less than {lower}."
    upper = wording.amount(result.rho, numbers)
    if result.whole.beaten is None:
        source = ", by the relaxation" if result.whole.relaxed_rho else ""
        return (
            "No better whole plan is known so far. If there is one, the least change is at most "
            f"{upper}{source}."
        )
    if result.status == "modified":
        return f"A whole plan beats yours, and the least change is {upper}."
    return f"A whole plan beats yours, and the least change is between {lower} and {upper}."
