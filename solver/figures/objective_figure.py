"""The objectives' view: Figure 1 of the paper, one picture for each step."""

from dataclasses import replace

import numpy as np

from solver.analyses.explanation.verdicts import has_shortfall
from solver.base.arrays import Floats
from solver.base.phrases import counted
from solver.figures.figure import FAR, Figure, Mark, points, sentences
from solver.figures.moment import Moment
from solver.figures.objective_scene import ORIGIN, Scene
from solver.figures.projection import Plane, own_plane, projected_plane
from solver.methods.percent.leeway import PercentRules, percent_rules
from solver.model.change_rules import ChangeRules, change_rules
from solver.model.result import Certificate, Change, PhaseOne, Result, Search


def objective_figure(moment: Moment) -> Figure:
    rules = (percent_rules if moment.in_percent else change_rules)(moment.problem, moment.settings)
    if moment.problem.has_integers:
        return _whole(moment, rules)
    if isinstance(moment.step, PhaseOne) and isinstance(rules, PercentRules) and moment.step.distance:
        return _all_together(moment, rules, moment.step)
    if isinstance(moment.step, PhaseOne):
        return _phase_one(moment, rules, moment.step)
    if isinstance(moment.step, Change):
        return _single_change(moment, rules, moment.step)
    if moment.result is not None:
        return _result(moment, rules, moment.result)
    return _start(moment, rules)


def plain_objective_figure(moment: Moment) -> Figure:
    """The result's picture without the paper's terms, for beside the answer. Other steps stay as they are."""
    figure, result = objective_figure(moment), moment.result
    settled = (
        result is not None and result.status in ("efficient", "modified") and result.certificate.verified
    )
    if not settled or not figure.having("cone"):
        return figure
    boxes = figure.having("ball")
    caption = sentences(
        "The plan counts as efficient once some mix of the objectives (the dot) lies in the green region.",
        f"The boxes keep each number {boxes[0].legend}." if boxes else "",
        "Max objectives are drawn negated." if moment.problem.maximize.any() else "",
    )
    marks = [
        mark if mark.role in ("objective", "changed", "ball", "limit") else replace(mark, legend="")
        for mark in figure.marks
    ]
    return replace(figure, title="The objectives", caption=caption, marks=marks)


def _start(moment: Moment, rules: ChangeRules) -> Figure:
    scene = Scene(moment, rules, _plane(moment, rules, None, "", None))
    scene.add_hull(scene.tips, "hull", "their hull")
    scene.add_objectives()
    scene.add_limits(range(moment.problem.k))
    scene.add_cone()
    if moment.binding is None or not moment.binding.feasible:
        caption = "The cone that the objectives must meet appears once there is a feasible plan."
    elif scene.plane.is_projection:
        caption = "Shapes that overlap here may still be apart: Solve finds the view that shows any gap."
    else:
        caption = (
            f"The plan is weakly efficient if {_hull(moment)} meets the cone of the binding constraints."
        )
    return scene.figure("The objectives", caption)


def _whole(moment: Moment, rules: ChangeRules) -> Figure:
    scene = Scene(moment, rules, _plane(moment, rules, None, "", None))
    scene.add_objectives(faint=moment.changed)
    _add_moves(scene)
    if isinstance(moment.step, Change) and isinstance(rules, PercentRules) and moment.changed:
        scene.add_boxes(rules, moment.step.rho, moment.changed)
    boxes = _add_percentage(scene) if moment.result is not None else ""
    scene.add_limits(range(moment.problem.k))
    caption = "With whole numbers no cone decides, so this shows only the objectives and their change."
    return scene.figure("The objectives", caption, boxes)


def _add_moves(scene: Scene) -> None:
    moment = scene.moment
    lengths, tips = scene.rules.lengths(moment.after - moment.problem.objectives), moment.minimized_after
    for i in moment.changed:
        scene.add_move(i, scene.plane.shadow(tips[i]), lengths[i])


def _add_percentage(scene: Scene) -> str:
    """Boxes for the percentage: the result's own, or in the plane those of the other measure."""
    moment = scene.moment
    own = isinstance(scene.rules, PercentRules)
    result = moment.result if own else None if scene.plane.is_projection else moment.percent
    if result is None or not result.rho or not result.certificate.verified:
        return ""
    scene.add_boxes(percent_rules(moment.problem, result.settings), result.rho, range(moment.problem.k))
    return f"The boxes allow each number to be off by {moment.numbers.percent(result.rho)}."


def _all_together(moment: Moment, rules: PercentRules, step: PhaseOne) -> Figure:
    scene = Scene(moment, rules, _plane(moment, rules, step.cone_point, "the cone's point", step.direction))
    scene.add_hull(scene.tips, "hull", "their hull")
    scene.add_objectives()
    scene.add_boxes(rules, step.distance, range(moment.problem.k))
    _add_meeting(scene, step.cone_point)
    scene.add_cone(weights=step.support.weights)
    caption = (
        f"The boxes grow together. At d* = {moment.amount(step.distance)}, objectives from within them first "
        "have a weighted average in the cone."
    )
    return scene.figure("Phase I: all objectives together", _unverified(step.certificate), caption)


def _phase_one(moment: Moment, rules: ChangeRules, step: PhaseOne) -> Figure:
    plane = _plane(moment, rules, step.cone_point, "the cone's nearest point", step.direction)
    scene = Scene(moment, rules, plane, factors=None if isinstance(rules, PercentRules) else rules.costs)
    scene.add_hull(scene.tips, "hull", "their hull")
    scene.add_objectives()
    if step.distance > 0:
        distance = f"d* = {moment.numbers.short(step.distance)}"
        hover = f"d* = {moment.numbers.short(step.distance, 6)}: the {scene.norm_name} distance to the cone"
        scene.add_distance(
            plane.shadow(step.hull_point), plane.cone_shadow(step.cone_point), distance, hover, "gap"
        )
        caption = f"The plan is not efficient, since {_hull(moment)} misses the cone by {distance}."
    else:
        _add_meeting(scene, step.hull_point)
        caption = f"The plan is weakly efficient, since {_hull(moment)} meets the cone (d* = 0)."
        if has_shortfall(moment.settings):
            caption = f"The plan is within the shortfall, since {_hull(moment)} meets the cone (d* = 0)."
    weights = step.support.weights
    scene.add_cone(weights=weights / (weights / scene.factors).sum())
    costs = "Each objective is drawn times its cost." if (scene.factors != 1).any() else ""
    return scene.figure("Phase I: is there a gap?", _unverified(step.certificate), caption, costs)


def _single_change(moment: Moment, rules: ChangeRules, change: Change) -> Figure:
    j, row = change.objective, moment.minimized_after[change.objective]
    name = moment.name(j)
    scene = Scene(moment, rules, _change_plane(moment, rules, j, change.direction))
    others = [i for i in range(moment.problem.k) if i != j]
    scene.add_objectives(faint=others, changing=j)
    if np.isinf(change.rho):
        caption = f'No allowed change to "{name}" alone reaches the cone.'
    elif change.length > 0:
        scene.add_move(j, scene.plane.cone_shadow(row), change.length)
        if isinstance(rules, PercentRules):
            scene.add_boxes(rules, change.rho, [j], boxed=change.allowed)
        else:
            scene.add_ball(j, change.length)
        caption = f'Changed alone, "{name}" must move by {moment.amount(change.length)} to reach the cone'
        if not change.allowed:
            caption += ", which is not allowed."
        elif rules.box is not None:
            caption += " within the rules on its coefficients."
        elif isinstance(rules, PercentRules):
            caption += ", which its box just touches."
        else:
            caption += f", which the {scene.norm_name} ball of that radius just touches."
    else:
        caption = f'"{name}" already lies in the cone, so it needs no change (ρ = 0).'
    scene.add_limits([j])
    scene.add_cone(changing=j)
    return scene.figure(f"Phase II: change {name} alone", _unverified(change.certificate), caption)


def _result(moment: Moment, rules: ChangeRules, result: Result) -> Figure:
    scene = Scene(moment, rules, _result_plane(moment, rules, result))
    changed, after = moment.changed, scene.plane.shadow(moment.minimized_after)
    if changed:
        if not scene.plane.is_projection:  # there its shadow may touch the cone, which it does not
            scene.add_hull(scene.tips, "faint", "hull before")
        scene.add_hull(after, "changed_hull", "hull after")
    else:
        scene.add_hull(scene.tips, "hull", "their hull")
    scene.add_objectives(faint=changed)
    _add_moves(scene)
    boxes = _add_percentage(scene)
    if result.weights is not None:
        _add_meeting(scene, result.weights @ moment.minimized_after)
    scene.add_limits(range(moment.problem.k))
    if result.status == "impossible" and _has_barrier(moment, rules):
        _add_proof(scene, result.directions[0])
    scene.add_cone(weights=result.weights)
    searching = isinstance(moment.step, Search)
    return scene.figure(
        "Search: several objectives" if searching else "Result",
        "" if searching else _unverified(result.certificate),
        _result_caption(moment, rules, result),
        boxes,
        "The rules on single coefficients are not drawn." if rules.box is not None else "",
    )


def _has_barrier(moment: Moment, rules: ChangeRules) -> bool:
    """Whether one line through the origin proves a change impossible."""
    return rules.box is None and moment.settings.measure == "norm" and not has_shortfall(moment.settings)


def _result_caption(moment: Moment, rules: ChangeRules, result: Result) -> str:
    hull, changed = _hull(moment), moment.changed
    efficient = "efficient within the shortfall" if has_shortfall(moment.settings) else "weakly efficient"
    if result.status == "efficient":
        return f"No change is needed: {hull} already meets the cone, so the plan is {efficient}."
    if result.status == "impossible":
        if not _has_barrier(moment, rules):
            return f"No allowed change lets {hull} reach the cone."
        return "No allowed change works: the limits keep every objective behind the dashed line."
    if result.lengths is None:
        return f"No allowed change was found that lets {hull} reach the cone, but one may exist."
    if len(changed) == 1:
        move = f'"{moment.name(changed[0])}" by {moment.amount(result.lengths[changed[0]])}'
    else:
        move = counted(len(changed), "objective")
    doubt = "; a smaller change may exist" if result.status == "bounded" or result.gap else ""
    return f"Moving {move} lets {hull} touch the cone, which makes the plan {efficient}{doubt}."


def _add_meeting(scene: Scene, row: Floats) -> None:
    hover = "This weighted average of the objectives lies in the cone, so the plan is optimal for it"
    spot = points(scene.plane.cone_shadow(row))
    scene.marks.append(Mark("dots", "plan", spot, hover=hover, legend="they meet"))
    scene.essentials.append(spot)


def _add_proof(scene: Scene, direction: Floats) -> None:
    plane = scene.plane
    normal = np.array([0.0, 1.0]) if plane.is_projection else plane.basis @ direction
    normal = normal / np.hypot(*normal)
    along = FAR * scene.size * normal[::-1] * [1.0, -1.0]
    hover = "Moving the plan along d improves every objective, however they change within their limits"
    scene.marks.append(Mark("lines", "violated", points(-along, along), hover=hover, legend="barrier"))
    scene.marks.append(Mark("heading", "distance", points(ORIGIN, normal), "d", hover, "improving direction"))


def _plane(
    moment: Moment, rules: ChangeRules, along: Floats | None, name: str, direction: Floats | None
) -> Plane:
    if moment.problem.n <= 2:
        return own_plane(moment.problem, rules.scale)
    return projected_plane(moment.problem, rules.scale, along, name, direction)


def _change_plane(moment: Moment, rules: ChangeRules, j: int, direction: Floats) -> Plane:
    name = ("the new " if j in moment.changed else "") + moment.name(j)
    return _plane(moment, rules, moment.minimized_after[j], name, direction)


def _result_plane(moment: Moment, rules: ChangeRules, result: Result) -> Plane:
    if len(moment.changed) == 1 and (change := result.changes[moment.changed[0]]):
        return _change_plane(moment, rules, change.objective, change.direction)
    direction = result.directions[0] if len(result.directions) else None
    if result.phase_one is not None and result.status != "impossible":
        direction = result.phase_one.direction
    meeting = None if result.weights is None else result.weights @ moment.minimized_after
    return _plane(moment, rules, meeting, "the weighted objectives", direction)


def _hull(moment: Moment) -> str:
    return "the objective" if moment.problem.k == 1 else "the objectives' hull"


def _unverified(certificate: Certificate) -> str:
    return "" if certificate.verified else "Unverified:"
