"""Writing a file so that a kill or a full disk leaves the old one or the new one."""

import os
import shutil
import stat
from collections.abc import Callable
from pathlib import Path


def write_atomically(path: Path, content: bytes, before_replacing: Callable[[], None] | None = None) -> None:
    """Write `content` to `path`, making its folder. `before_replacing` may raise to leave `path` as it is."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".structrel-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        if before_replacing:
            before_replacing()
        draft.replace(path)
    finally:
        if draft.exists():
            draft.chmod(stat.S_IWRITE)  # Windows does not delete a file that is read-only.
            draft.unlink()
