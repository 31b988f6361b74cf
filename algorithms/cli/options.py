"""The options that several commands share, in groups."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_type_hints

from typer import Option

Sources = Annotated[
    list[str] | None,
    Option("--from", metavar="VERTEX", help="Start only here. Repeat it for several vertices."),
]
Targets = Annotated[
    list[str] | None,
    Option("--to", metavar="VERTEX", help="End only here. Repeat it for several vertices."),
]
Method = Annotated[str, Option(metavar="NAME", help="How to compute it. All methods agree.")]
SemiringName = Annotated[
    str | None,
    Option(
        "--semiring",
        metavar="NAME",
        help="A built-in, as min-plus or 'KBest(MinPlus, 3)'; or your own, as FILE.py:OBJECT.",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a parameter whose type is a dataclass stand for one option for each of its fields."""
    hints = get_type_hints(command, include_extras=True)
    groups = {name: hint for name, hint in hints.items() if dataclasses.is_dataclass(hint)}
    parameters = []
    for name, parameter in inspect.signature(command).parameters.items():
        owner: Any = groups.get(name)
        members = inspect.signature(owner).parameters.values() if owner else [parameter]
        types = get_type_hints(owner, include_extras=True) if owner else hints
        parameters += [p.replace(kind=p.KEYWORD_ONLY, annotation=types[p.name]) for p in members]
    parameters.sort(key=lambda p: not any(p.name == name for name in hints))  # its own come first

    def run(**options: Any) -> None:
        for name, group in groups.items():
            own = {field.name: options.pop(field.name) for field in dataclasses.fields(group)}
            options[name] = group(**own)  # type: ignore[operator]
        command(**options)

    run.__doc__, run.__name__ = command.__doc__, command.__name__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run
