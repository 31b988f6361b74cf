"""Semirings by name, and objects from a user's file."""

from __future__ import annotations

import ast
import importlib.util
import sys
import traceback
from functools import cache
from pathlib import Path
from typing import Any

from semiring import InputError, Semiring, instances
from semiring.extend import complete
from semiring.graph.conventions import key
from semiring.support.text import listing, quote

BUILT_IN = {key(name): getattr(instances, name) for name in instances.__all__}


def find_semiring(text: str) -> Semiring[Any]:
    if ".py:" in text or text.endswith(".py"):
        found = load_object(text)
        semiring = _call(found, []) if isinstance(found, type) else found
    else:
        try:
            semiring = _evaluate(ast.parse(text.strip().replace("-", "_"), mode="eval").body)
        except SyntaxError:
            semiring = _built_in(text, [])
    complete(semiring)
    return semiring  # type: ignore[no-any-return]


def _evaluate(node: ast.expr) -> Any:
    """Only names of built-ins, calls of them, and constants. Nothing is executed."""
    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        arguments = [*node.args, *(keyword.value for keyword in node.keywords)]
        return _built_in(node.func.id, [_evaluate(argument) for argument in arguments])
    return _built_in(ast.unparse(node), [])


def _built_in(name: str, arguments: list[Any]) -> Any:
    if key(name) not in BUILT_IN:
        known = ", ".join(instances.__all__)
        raise InputError(f"unknown semiring {quote(name)}; give FILE.py:OBJECT, or one of {known}")
    return _call(BUILT_IN[key(name)], arguments)


def _call(cls: type, arguments: list[Any]) -> Any:
    try:
        return cls(*arguments)
    except TypeError as error:
        example = "as in 'KBest(MinPlus, 3)'" if cls in BUILT_IN.values() else "so name an instance"
        raise InputError(f"{cls.__name__} needs other arguments, {example} ({error})") from None


def load_object(text: str) -> Any:
    if ".py" not in text:
        raise InputError(f"{quote(text)} should name an object in a file, as FILE.py:OBJECT")
    file, _, name = (text + ":" * text.endswith(".py")).rpartition(":")
    members = _run_file(Path(file))
    if name not in members:
        semirings = [
            n for n, x in members.items() if isinstance(x, Semiring) and not isinstance(x, type)
        ]
        known = f"its semirings are {listing(semirings)}" if semirings else "it defines no semiring"
        problem = f"{file} has no {quote(name)}" if name else f"name an object, as {file}:OBJECT"
        raise InputError(f"{problem}; {known}")
    return members[name]


@cache
def _run_file(path: Path) -> dict[str, Any]:
    spec = importlib.util.spec_from_file_location("_user_file", path)
    if not (spec and path.is_file()):
        raise InputError(f"{path}: there is no such file")
    sys.path.append(str(path.resolve().parent))  # for its own helpers
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except Exception as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        place = f"{path}, line {lines[-1]}" if lines else str(path)
        raise InputError(f"{place}: {type(error).__name__}: {error}") from None
    finally:
        del sys.modules[spec.name]  # so that Dask sends its functions by value
    return vars(module)
