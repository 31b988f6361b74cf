"""A `Propagator` at work, as routers would do it: one vertex at a time chooses afresh."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from semiring import DivergenceError, InputError, Propagator
from semiring.extend import Label, same
from semiring.support.text import legible, listing, show, show_element

LONGEST_PERIOD = 400  # steps, within which a state is looked for again


@dataclass(frozen=True, repr=False)
class PropagationStep:
    """`vertex` has chosen among the `offers`, each a (neighbour, arc, value), and left `values`.

    `sender` is the neighbour whose offer it took, if it took one. `repeats` is the place of an
    earlier step that left the same state, after which the steps go round for ever.
    """

    sentence: str
    vertex: Label
    values: dict[Label, Any]
    offers: tuple[tuple[Label, Any, Any], ...]
    sender: Label = None
    repeats: int | None = None

    def __repr__(self) -> str:
        state = listing((f"{show(v)}: {show_element(x)}" for v, x in self.values.items()), 16, "; ")
        return legible(f"{self.sentence} Now {state or 'none has a value'}")


def propagation_steps(
    propagator: Propagator[Any], start: Mapping[Label, Any]
) -> Iterator[PropagationStep]:
    """A step for each vertex that chooses a new value, on the way that `solve` takes.

    If they never settle, the steps stop where a state comes again, with the `DivergenceError`.

    Examples
    --------
    >>> from algorithms.teaching import propagation_steps
    >>> from semiring import Propagator
    >>> roads = Propagator([("a", "b", 2)], extend=lambda x, w: x + w)
    >>> [step.sentence for step in propagation_steps(roads, {"a": 0})]
    ['a starts with 0.', 'b chooses 2, from a.']
    """
    if not isinstance(propagator, Propagator):
        raise InputError(f"propagation_steps takes a Propagator, not {type(propagator).__name__}")
    changes: list[tuple[Label, Any]] = []
    divergence = None
    try:
        changes.extend(propagator.steps(start))  # which keeps those before an error
    except DivergenceError as error:
        divergence = error
    entering: dict[Label, list[tuple[Label, Any]]] = {v: [] for v in propagator.labels}
    for u, v, arc in propagator.edges:
        entering[v].append((u, arc))
    values: dict[Label, Any] = {}
    states: list[tuple[Any, ...]] = []
    for v, new in changes:
        extended = ((u, x, propagator.extend(values[u], x)) for u, x in entering[v] if u in values)
        offers = tuple(offer for offer in extended if offer[2] is not None)
        is_own = new is not None and start.get(v) is not None and same(start[v], new)
        senders = [u for u, _, x in offers if new is not None and not is_own and same(x, new)]
        sentence = _told(v, values.pop(v, None), new, senders, is_own)
        values |= {} if new is None else {v: new}
        state, repeats = (v, *map(values.get, entering)), None
        if divergence and len(states) < LONGEST_PERIOD:
            repeats = next((i for i, old in enumerate(states) if same(old, state)), None)
            states.append(state)
        if repeats is not None:
            sentence += f" All is as after step {repeats + 1}, so this goes round for ever."
        ordered = {u: values[u] for u in entering if u in values}
        yield PropagationStep(sentence, v, ordered, offers, next(iter(senders), None), repeats)
        if repeats is not None:
            break
    if divergence:
        raise divergence


def _told(v: Label, old: Any, new: Any, senders: list[Label], is_own: bool) -> str:
    if new is None:
        return f"{show(v)} withdraws {show_element(old)}, as what it came from has changed."
    if is_own:
        return f"{show(v)} starts with {show_element(new)}."
    verb = "chooses" if old is None else f"gives up {show_element(old)} for"
    origin = f"from {show(senders[0])}" if senders else "by merging its offers"
    return f"{show(v)} {verb} {show_element(new)}, {origin}."
