"""Turns results into Markdown tables and JSON."""

from __future__ import annotations

import os
import platform
import statistics
from dataclasses import asdict, dataclass
from pathlib import Path

from . import chart
from .measure import Clock, Result
from .systems import (
    ERLANG,
    MOZART,
    OCAML_BYTECODE,
    OCAMLOPT,
    OZVM,
    OZVM_INTERP,
    OZVM_OZ_INTERP,
    POLYML,
    SYSTEMS,
    System,
)
from .workloads import Suite, Workload

ABSENT = "-"
FAILED = "failed"
INTERPRETERS = (OZVM_INTERP, OZVM_OZ_INTERP, OCAML_BYTECODE)


@dataclass(frozen=True)
class Group:
    """The workloads that share a table, because they share a suite and a baseline."""

    title: str
    baseline: System
    suite: Suite


GROUPS = (
    Group("Sequential", OCAMLOPT, Suite.CLASSIC),
    Group("Threads", ERLANG, Suite.CLASSIC),
    Group("Standard ML", POLYML, Suite.CLASSIC),
    Group("Oz", MOZART, Suite.CLASSIC),
    Group("Variants", OCAMLOPT, Suite.VARIANTS),
    Group("Idioms of ML", POLYML, Suite.IDIOMS),
    Group("Idioms of Oz", MOZART, Suite.IDIOMS),
    Group("Flat profile in ML", POLYML, Suite.FLAT),
    Group("Flat profile in Oz", MOZART, Suite.FLAT),
    Group("Without a peer", OZVM, Suite.CLASSIC),
)


def group_of(workload: Workload) -> Group:
    """The first group of its suite whose baseline has a version of it, installed or not."""
    groups = (group for group in GROUPS if group.suite is workload.suite)
    candidates = (group for group in groups if workload.source(*group.baseline.languages))
    return next(candidates, GROUPS[-1])


class Grid:
    """Results by workload (rows) and system (columns)."""

    def __init__(self, results: list[Result], clock: Clock = Clock.ELAPSED) -> None:
        self.clock = clock
        self.cells = {(result.workload, result.system): result for result in results}
        self.workloads = list(dict.fromkeys(result.workload for result in results))
        present = {result.system for result in results}
        self.systems = [system for system in SYSTEMS if system in present]

    def seconds(self, workload: Workload, system: System) -> float | None:
        result = self.cells.get((workload, system))
        return result.median_seconds(self.clock) if result else None

    def ratio(self, workload: Workload, system: System, baseline: System) -> float | None:
        own, base = self.seconds(workload, system), self.seconds(workload, baseline)
        return None if own is None or base is None else own / base

    def mean_ratio(self, system: System, baseline: System) -> float | None:
        """The geometric mean, unless a row is missing: a mean of the rest would not compare."""
        ratios = [self.ratio(workload, system, baseline) for workload in self.workloads]
        known = [ratio for ratio in ratios if ratio is not None]
        return statistics.geometric_mean(known) if len(known) == len(ratios) else None

    def time_table(self, baseline: System) -> str:
        def cell(workload: Workload, system: System) -> str:
            seconds = self.seconds(workload, system)
            if seconds is None:
                return FAILED if (workload, system) in self.cells else ABSENT
            ratio = self.ratio(workload, system, baseline)
            if ratio is None or system is baseline:
                return f"{seconds:.3f}"
            return f"{seconds:.3f} ({ratio:.2f})"

        rows = [[w.name, *(cell(w, system) for system in self.systems)] for w in self.workloads]
        if baseline in self.systems:
            means = (self.mean_ratio(system, baseline) for system in self.systems)
            rows.append(["geometric mean", *(ABSENT if m is None else f"({m:.2f})" for m in means)])
        return _table(self._header(), rows)

    def memory_table(self) -> str:
        def cell(workload: Workload, system: System) -> str:
            result = self.cells.get((workload, system))
            if result is None:
                return ABSENT
            return FAILED if result.peak_kib is None else f"{result.peak_kib / 1024:.1f}"

        rows = [[w.name, *(cell(w, system) for system in self.systems)] for w in self.workloads]
        return _table(self._header(), rows)

    def _header(self) -> list[str]:
        return ["workload", *(system.name for system in self.systems)]


@dataclass(frozen=True)
class Report:
    results: list[Result]
    runs: int
    versions: dict[str, str]
    skipped: list[str]

    def to_markdown(self) -> str:
        blocks = [f"Hardware: {hardware()}."]
        blocks.append("\n".join(f"- {name}: {text}" for name, text in self.versions.items()))
        if self.skipped:
            blocks.append(f"Not installed, so skipped: {', '.join(self.skipped)}.")
        for group, grid in self._grids():
            blocks += self._time_section(group.title, grid, group.baseline)
            processor = Grid(list(grid.cells.values()), Clock.PROCESSOR)
            blocks += self._time_section(
                f"{group.title}, processor time", processor, group.baseline
            )
            interpreters = Grid([r for r in grid.cells.values() if r.system in INTERPRETERS])
            if OCAML_BYTECODE in interpreters.systems and len(interpreters.systems) > 1:
                title = f"{group.title}, interpreters only"
                blocks += self._time_section(title, interpreters, OCAML_BYTECODE)
        blocks += ["## Peak memory", "Resident MiB, the largest of the runs."]
        blocks.append(Grid(self.results).memory_table())
        return "\n\n".join(blocks)

    def to_json(self) -> dict[str, object]:
        return {
            "hardware": hardware(),
            "runs": self.runs,
            "versions": self.versions,
            "skipped": self.skipped,
            "groups": [_group_json(group, grid) for group, grid in self._grids()],
        }

    def to_svg(self) -> str:
        panels = []
        for group, grid in self._grids():
            means = {s.name: grid.mean_ratio(s, group.baseline) for s in grid.systems}
            known = {name: mean for name, mean in means.items() if mean is not None}
            if known and group.baseline is not OZVM:
                title = (
                    f"{group.title}: time relative to {group.baseline.name}, geometric mean "
                    "(lower is better)"
                )
                panels.append((title, known))
        return chart.draw(panels)

    def _grids(self) -> list[tuple[Group, Grid]]:
        grids = [(g, Grid([r for r in self.results if group_of(r.workload) is g])) for g in GROUPS]
        return [(group, grid) for group, grid in grids if grid.cells]

    def _time_section(self, title: str, grid: Grid, baseline: System) -> list[str]:
        runs = "from one run" if self.runs == 1 else f"median of {self.runs} runs"
        caption = f"{grid.clock.value} seconds, {runs}"
        if baseline in grid.systems:
            caption += f"; in brackets, relative to {baseline.name}"
        return [f"## {title}", f"{caption}. Lower is better.", grid.time_table(baseline)]


def _group_json(group: Group, grid: Grid) -> dict[str, object]:
    return {
        "title": group.title,
        "baseline": group.baseline.name,
        "geometric_means": {s.name: grid.mean_ratio(s, group.baseline) for s in grid.systems},
        "results": [
            {
                "workload": workload.name,
                "system": system.name,
                "median_seconds": result.median_seconds(Clock.ELAPSED),
                "median_cpu_seconds": result.median_seconds(Clock.PROCESSOR),
                "ratio": grid.ratio(workload, system, group.baseline),
                "peak_kib": result.peak_kib,
                "failure": result.failure,
                "samples": [asdict(sample) for sample in result.samples],
            }
            for (workload, system), result in grid.cells.items()
        ],
    }


def _table(header: list[str], rows: list[list[str]]) -> str:
    """A Markdown table, padded so that it also reads well in a terminal."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(cells: list[str]) -> str:
        padded = [cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]
        return f"| {' | '.join(padded)} |"

    return "\n".join(map(line, [header, rule, *rows]))


def hardware() -> str:
    memory_gib = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    system = f"{platform.system()} {platform.machine()}"
    return f"{_processor()}, {os.cpu_count()} logical CPUs, {memory_gib:.0f} GiB, {system}"


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    for line in cpuinfo.read_text().splitlines() if cpuinfo.is_file() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or "unknown processor"
