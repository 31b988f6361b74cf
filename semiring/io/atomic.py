"""Replacing a file in one step, so that an interrupted run leaves the old one whole."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from semiring.errors import InputError
from semiring.support.text import printable


def beside(path: Path, purpose: str) -> Path:
    """A new hidden name in the same folder, from which a rename is atomic."""
    return path.with_name(f".{path.name[:20]}.{uuid.uuid4().hex[:8]}.{purpose}")


def unwritable(path: str | os.PathLike[str], cause: OSError | str) -> InputError:
    reason = getattr(cause, "strerror", None) or cause
    return InputError(f"cannot write {printable(str(path))}: {reason}")


@contextmanager
def replacing(path: str | os.PathLike[str], binary: bool = False) -> Iterator[IO[Any]]:
    target = Path(path).expanduser().resolve()
    in_place = os.path.exists(target) and not target.is_file()  # a device or a pipe is not replaced
    partial = target if in_place else beside(target, "partial")
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
    try:
        with open(partial, "wb" if binary else "w", **options) as file:
            yield file
            if not in_place:
                file.flush()
                os.fsync(file.fileno())
        if not in_place:
            if target.exists():
                shutil.copymode(target, partial)
            os.replace(partial, target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        if not in_place and os.path.exists(partial):
            partial.unlink()
