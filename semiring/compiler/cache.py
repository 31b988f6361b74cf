"""Compiled kernels on disk: one file each, checksummed, and put in place by an atomic rename.

There is no shared index, so processes can race freely. A file that cannot be read or written only
costs a compilation.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import re
import stat
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target

from semiring.errors import InputError

CHECKSUM_BYTES = 32
MOST_MEGABYTES = 256
_KERNEL = re.compile(r"\w+-[0-9a-f]{32}\.bin")


def directory() -> Path | None:
    if chosen := os.environ.get("SEMIRING_CACHE_DIR"):
        return Path(chosen)
    if shared := os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME"):
        return Path(shared, "semiring")
    try:
        return Path.home() / ".cache" / "semiring"
    except RuntimeError:
        return None


@cache
def _toolchain() -> str:
    """All else that shapes the machine code."""
    versions = numba.__version__, llvmlite.__version__, np.__version__, sys.version
    options = sorted(
        item
        for item in os.environ.items()
        if item[0].startswith("NUMBA_") and item[0] not in ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
    )
    settings = numba.config.BOUNDSCHECK, int(numba.config.OPT)
    processor = cpu_target.target_context.codegen().magic_tuple()
    here = Path(__file__).with_suffix(".py")
    glue = [path.read_bytes() for path in sorted({here, *here.parent.glob("*.py")})]
    return repr((versions, options, settings, processor, hashlib.sha256(b"".join(glue)).digest()))


def path_for(name: str, key: str) -> Path | None:
    try:
        digest = hashlib.sha256((key + _toolchain()).encode()).hexdigest()[:32]
    except (OSError, AttributeError):  # with no source, or another Numba, changes could go unseen
        return None
    folder = directory()
    return folder and folder / f"{name}-{digest}.bin"


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()


def _is_private(status: os.stat_result) -> bool:
    """Whether no other user could have written it. Loading a kernel runs its code."""
    if not hasattr(os, "geteuid"):  # Windows keeps a user's folders private by other means
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def load(path: Path) -> Any:
    try:
        if path.is_symlink() or not (path.is_file() and _is_private(path.parent.stat())):
            return None
        with open(path, "rb") as file:
            if not _is_private(status := os.fstat(file.fileno())):
                return None
            content = file.read()
    except OSError:
        return None
    checksum, payload = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
    if checksum != _checksum(path, payload):
        return None
    with suppress(OSError):  # many file systems do not record a read themselves
        os.utime(path, ns=(time.time_ns(), status.st_mtime_ns))
    with suppress(Exception):  # these names are Numba's private ones
        context = cpu_target.target_context
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(payload))
    return None


def save(path: Path, result: Any) -> None:
    most = _cap()
    with suppress(Exception):
        if result.library.has_dynamic_globals:  # it holds addresses in this process
            return
        payload = serialize.dumps(result._reduce())
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not _is_private(path.parent.stat()):
            return
        descriptor, partial = tempfile.mkstemp(dir=path.parent, suffix=".part")
        try:
            with open(descriptor, "wb") as file:
                file.write(_checksum(path, payload) + payload)
            os.replace(partial, path)
        finally:
            Path(partial).unlink(missing_ok=True)
        _trim(path.parent, most)


def _cap() -> int:
    text = os.environ.get("SEMIRING_CACHE_MB", "").strip() or str(MOST_MEGABYTES)
    if not re.fullmatch(r"\d+(\.\d+)?", text):
        raise InputError(f"SEMIRING_CACHE_MB must be a number from 0 up, not {text!r}")
    return int(float(text) * 1e6)


def _trim(folder: Path, most: int) -> None:
    """Delete the least recently used kernels beyond `most` bytes, and no other file."""
    kernels = []
    for path in folder.iterdir():
        if _KERNEL.fullmatch(path.name):
            with suppress(OSError):  # another process may have been quicker
                status = path.stat()
                kernels.append((max(status.st_atime_ns, status.st_mtime_ns), status.st_size, path))
    for _, size, path in sorted(kernels, reverse=True):
        if (most := most - size) < 0:
            path.unlink(missing_ok=True)
