"""What the page shows for a `Propagator`: a frame for each vertex that chooses afresh."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import islice
from typing import Any

from algorithms.teaching.protocols import propagation_steps
from algorithms.teaching.script import Frame, Run, Script, first_sentence
from semiring import DivergenceError, Propagator
from semiring.extend import Label
from semiring.support.text import show_element

MOST_STEPS = 300
NONE = "·"


def protocol_view(
    name: str, propagator: Propagator[Any], start: Mapping[Label, Any], script: Script
) -> dict[str, Any]:
    arcs, vertices = defaultdict(list), script.vertices
    for u, v, arc in propagator.edges:
        arcs[u, v].append(_caption(arc))
    weights = [
        [
            script.text(" | ".join(arcs[u, v])) if arcs[u, v] else ~script.text(NONE)
            for v in vertices
        ]
        for u in vertices
    ]
    return {
        "name": name or "Propagation",
        "legend": f"A row for each step, with each vertex's value; {NONE} is none",
        "weights": weights,
        "kind": "words",
        "runs": {"propagation": [_run(propagator, start, script)]},
    }


def _caption(arc: Any) -> str:
    if callable(arc) or arc is None:
        return str(getattr(arc, "__name__", "")).strip("<>")
    return show_element(arc)


def _run(propagator: Propagator[Any], start: Mapping[Label, Any], script: Script) -> Run:
    place, text = script.place, script.text
    senders: dict[Label, Label] = {}

    def frame(sentence: str, values: Mapping[Label, Any], **more: Any) -> Frame:
        row = [script.element(values[v]) if v in values else ~text(NONE) for v in script.vertices]
        taken = [[place[u], place[v]] for v, u in senders.items() if u is not None]
        return {"sentence": text(sentence), "cells": [row], "changes": [], "taken": taken, **more}

    values: Mapping[Label, Any] = {}
    run = [frame("No vertex has a value yet. One at a time will choose among its offers.", values)]
    steps = propagation_steps(propagator, start)
    try:
        for step in islice(steps, MOST_STEPS):
            values, senders[step.vertex] = step.values, step.sender
            offers = [[place[u], text(_caption(x)), script.element(y)] for u, x, y in step.offers]
            run.append(frame(step.sentence, values, pivot=place[step.vertex], offers=offers))
            if step.repeats is not None:
                return [*run[:-1], run[-1] | {"again": step.repeats + 2}]
        ending = "No vertex would now choose otherwise, so the state is stable."
        if next(steps, None):
            propagator.solve(start)
            ending = f"It settles in the end, but the page stops after {MOST_STEPS} steps."
    except DivergenceError as error:
        cycle = error.cycle and script.places([*error.cycle, error.cycle[0]])
        return [*run, frame(first_sentence(error), values, cycle=cycle, summary=True)]
    return [*run, frame(ending, values, summary=True)]
