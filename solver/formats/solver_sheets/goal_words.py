"""Whether a label names something that people want more of, or less. It serves only for a first guess."""

import re

_WORDS = (
    ("max", r"max|maximi[sz]e"),
    ("min", r"min|minimi[sz]e"),
    ("min", r"costs?|kosten|co[2₂]e?|emissions?|carbon|waste|risk|loss|losses|penalty|pollution|expenses?"),
    (
        "max",
        r"profits?|gewinn|revenues?|margin|income|returns?|npv|benefits?|contribution|yield|score|utility",
    ),
    ("min", r"price|distance|time|delay|overtime|footprint|spend|spending"),
    ("max", r"value|quality|taste|satisfaction|jobs|sales|points|rating"),
)


def goal_of(label: str) -> str | None:
    """ "min", "max" or None."""
    words = re.findall(r"[^\W_]+", label.casefold())
    return next((goal for goal, known in _WORDS if any(re.fullmatch(known, word) for word in words)), None)
