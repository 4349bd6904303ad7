import re

from imolp_gui.state.structure import rename


def test_no_label_step_or_picture_keeps_a_point_under_a_decimal_comma(user):
    user.window.workspace.edit("Rename", rename("objective", {0: 'Pipe 2"'}))
    user.solve()
    user.choose("Steps")
    user.wait()
    user.choose("Comma (1,5)")
    texts = [str(user.rows(user.window.results.steps))]
    for tab in ("Answer", "Steps", "Ranking", "Geometry"):
        user.choose(tab)
        user.wait()
        texts.append(user.text())
    pictures = user.window.results.pictures
    user.wait_until(lambda: pictures.panel and "0,9701" in pictures.panel.objective_plot.figure.caption)
    for plot in pictures.panel.page.plots:
        texts += [f"{mark.label} {mark.hover} {mark.legend}" for mark in plot.figure.marks]
        plot.canvas.fit(plot.figure.focus / 10)
        texts += [text for _, text in plot.canvas.frame.ticks(0, plot.figure)]
    assert "ρ = 1,342" in texts[0]
    assert "0,9701" in user.verdict
    assert "0,2" in texts
    assert not re.findall(r"\d\.\d", " ".join(texts))
