"""Compiled kernels on disk: one file each, checksummed, and put in place by an atomic rename.

There is no shared index, so processes can race freely. A file that cannot be read or written only
costs a compilation.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
import tempfile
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

CHECKSUM_BYTES = 32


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
    here = Path(__file__).parent
    glue = [(here / f"{name}.py").read_bytes() for name in ("jit", "compiler", "pooled")]
    return repr((versions, options, settings, processor, hashlib.sha256(b"".join(glue)).digest()))


def path_for(name: str, key: str) -> Path | None:
    try:
        digest = hashlib.sha256((key + _toolchain()).encode()).hexdigest()[:32]
    except OSError:  # installed without source, so changes to it could go unseen
        return None
    folder = directory()
    return folder and folder / f"{name}-{digest}.bin"


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()


def load(path: Path) -> Any:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
    if checksum != _checksum(path, payload):
        return None
    context = cpu_target.target_context
    context.refresh()
    return CompileResult._rebuild(context, *pickle.loads(payload))


def save(path: Path, result: Any) -> None:
    if result.library.has_dynamic_globals:  # it holds addresses in this process
        return
    payload = serialize.dumps(result._reduce())
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, partial = tempfile.mkstemp(dir=path.parent, suffix=".part")
        try:
            with open(descriptor, "wb") as file:
                file.write(_checksum(path, payload) + payload)
            os.replace(partial, path)
        finally:
            Path(partial).unlink(missing_ok=True)
