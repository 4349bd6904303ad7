import re

import pytest

from imolp_gui.support.notation import worded


@pytest.mark.parametrize(
    ("sentence", "with_comma"),
    [
        ('Move "Milk 1.5" by 1.342.', 'Move "Milk 1.5" by 1,342.'),
        ("It is -2.5e-07, 38.8% (0.5), or 3.", "It is -2,5e-07, 38,8% (0,5), or 3."),
        ("1,234,567 variables, 12 rows", "1\u00a0234\u00a0567 variables, 12 rows"),
        ("x1.5 in version 1.2.3", "x1.5 in version 1.2.3"),
    ],
)
def test_a_sentence_takes_the_mark_and_its_names_stay(sentence, with_comma):
    assert worded(sentence, ",") == with_comma
    assert worded(sentence, ".") == sentence


def test_no_label_or_step_keeps_a_point_under_a_decimal_comma(user):
    user.solve()
    user.choose("Explanation")
    user.wait()
    user.choose("Comma (1,5)")
    texts = [str(user.rows(user.window.results.steps))]
    for tab in ("Explanation", "Ranking"):
        user.choose(tab)
        user.wait()
        texts.append(user.text())
    assert "ρ = 1,342" in texts[0]
    assert "0,9701" in user.verdict
    assert not re.findall(r"\d\.\d", " ".join(texts))
