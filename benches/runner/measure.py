"""Runs one program once, checks its output, and keeps what it cost."""

from __future__ import annotations

import contextlib
import functools
import os
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

from .systems import System
from .workloads import Workload


class RunError(Exception):
    """A program crashed, took too long, or printed the wrong checksum."""


class Clock(Enum):
    """Processor time includes every thread, so it shows what a JIT or a collector costs."""

    ELAPSED = "Elapsed"
    PROCESSOR = "Processor"


@dataclass(frozen=True)
class Sample:
    wall_seconds: float
    cpu_seconds: float
    peak_kib: int

    def seconds(self, clock: Clock) -> float:
        return self.wall_seconds if clock is Clock.ELAPSED else self.cpu_seconds


@dataclass
class Result:
    """One workload on one system. After a failure its samples no longer count."""

    workload: Workload
    system: System
    command: list[str] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    failure: str | None = None

    def median_seconds(self, clock: Clock) -> float | None:
        if self.failure is not None:
            return None
        return statistics.median(sample.seconds(clock) for sample in self.samples)

    @property
    def peak_kib(self) -> int | None:
        if self.failure is not None:
            return None
        return max(sample.peak_kib for sample in self.samples)


def measure(command: list[str], expected: str, timeout_seconds: float) -> Sample:
    with tempfile.TemporaryDirectory(prefix="ozvm-bench-") as scratch:
        folder = Path(scratch)
        # A child's peak memory starts at its parent's, and GNU time is far smaller than Python.
        if gnu_time := _find_gnu_time():
            command = [gnu_time, "--format=%M", "--output=peak", *command]
        status, sample = _execute(command, folder, timeout_seconds)
        if status != 0:
            errors = (folder / "stderr").read_text(errors="replace").splitlines()
            raise RunError("\n".join([f"exit status {status}", *errors[:10]]))
        output = (folder / "stdout").read_text(encoding="utf-8", errors="replace")
        if output != expected:
            raise RunError(f"wrong checksum: expected {expected[:80]!r}, got {output[:80]!r}")
        if gnu_time:
            peak_kib = int((folder / "peak").read_text())
            return Sample(sample.wall_seconds, sample.cpu_seconds, peak_kib)
        return sample


def _execute(command: list[str], folder: Path, timeout_seconds: float) -> tuple[int, Sample]:
    """Runs `command` in `folder`, with its output in the files stdout and stderr there."""
    with (folder / "stdout").open("wb") as stdout, (folder / "stderr").open("wb") as stderr:
        start = time.perf_counter()
        try:
            child = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
            )
        except OSError as error:
            raise RunError(f"cannot start {command[0]}: {error.strerror}") from error

    def kill() -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)

    # Popen.wait with a timeout polls, which would round the times up.
    watchdog = threading.Timer(timeout_seconds, kill)
    try:
        watchdog.start()
        _, status, usage = os.wait4(child.pid, 0)
        wall_seconds = time.perf_counter() - start
    except KeyboardInterrupt:
        kill()
        raise
    finally:
        watchdog.cancel()
    child.returncode = os.waitstatus_to_exitcode(status)
    if wall_seconds >= timeout_seconds:
        raise RunError(f"no result after {timeout_seconds:g} s")
    peak_kib = usage.ru_maxrss // 1024 if sys.platform == "darwin" else usage.ru_maxrss
    return child.returncode, Sample(wall_seconds, usage.ru_utime + usage.ru_stime, peak_kib)


@functools.cache
def _find_gnu_time() -> str | None:
    for path in filter(None, map(shutil.which, ("time", "gtime"))):
        done = subprocess.run([path, "--version"], capture_output=True, check=False)
        if b"GNU" in done.stdout + done.stderr:
            return path
    return None
