"""Ordinary problems that hold a cell up, beside release 1.0, which is taken from the repository."""

import io
import math
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row, as_installed

RELEASE = "94bcf0b"
PROBLEMS = {
    "capacity": ("SYSTEM_CAPACITY of four spans under two loads", 10),
    "ditlevsen": ("Ditlevsen's bound on a portal's six mechanisms", 10),
    "ring": ("SYSTEM_PF of a ring under two loads", 5),
    "miner": ("LIMIT_PF of Miner's sum over six stress ranges", 10),
    "psi": ("CODE_CALIBRATE of two ψ and two γ factors", 15),
}
_ROOT = Path(__file__).parents[1]


def rows() -> Iterator[Row]:
    archive = subprocess.run(["git", "archive", RELEASE, "structrel_core"], cwd=_ROOT, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as release:
        release.extractall(scratch, filter="data")
        for name, (work, goal) in PROBLEMS.items():
            ours, found = min(_run(name, _ROOT, scratch) for _ in range(3))
            theirs, released = _run(name, Path(scratch), scratch)
            remark = f"the results differ by {abs(found / released - 1):.0e}"
            yield Row(
                work,
                "release 1.0",
                ours,
                theirs,
                goal,
                sound=math.isclose(found, released, rel_tol=0.015),
                remark=remark,
            )


def _run(name: str, tree: Path, scratch: str) -> tuple[float, float]:
    command = [sys.executable, "-P", Path(__file__).with_name("ordinary_problems.py"), name]
    done = subprocess.run(
        command, env=as_installed(scratch) | {"PYTHONPATH": str(tree)}, check=True, capture_output=True
    )
    seconds, result = map(float, done.stdout.split())
    return seconds, result
