"""The command line: choose, build, run in interleaved rounds, report."""

from __future__ import annotations

import argparse
import json
import os
import sys
from pathlib import Path

from .measure import Result, RunError, measure
from .report import Report
from .systems import SYSTEMS, BuildError, System, build_ozvm
from .workloads import SUITES, SetupError, Workload, discover


class Options(argparse.Namespace):
    filters: list[str]
    systems: list[System]
    runs: int
    timeout: int
    ozvm: Path | None
    json: Path | None
    chart: Path | None


def main() -> int:
    options = _parse_options()
    try:
        report = _benchmark(options)
        print(report.to_markdown())
        if options.json is not None:
            options.json.write_text(json.dumps(report.to_json(), indent=2) + "\n")
        if options.chart is not None:
            options.chart.write_text(report.to_svg())
    except (SetupError, OSError) as error:
        _log(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    failed = [_label(result) for result in report.results if result.failure is not None]
    if failed:
        _log(f"\nfailed: {', '.join(failed)}")
    return 1 if failed else 0


def _benchmark(options: Options) -> Report:
    workloads = discover(options.filters)
    expected = {workload: workload.expected() for workload in workloads}
    for output in (options.json, options.chart):
        if output is not None and not output.parent.is_dir():
            raise SetupError(f"cannot write {output}: no such folder")

    systems: list[System] = []
    skipped: list[str] = []
    for system in options.systems:
        if not any(workload.source(*system.languages) for workload in workloads):
            continue
        if missing := system.missing_tools():
            _log(f"skipping {system.name}: {', '.join(missing)} not installed")
            skipped.append(system.name)
        else:
            systems.append(system)
    if not systems:
        raise SetupError("none of the chosen systems can run the chosen workloads")

    ozvm = _find_ozvm(options.ozvm) if any(system.is_ozvm for system in systems) else None
    versions = {system.name: system.version(ozvm) for system in systems}
    results = _prepare(workloads, systems, ozvm, versions)
    for number in range(1, options.runs + 1):
        _log(f"round {number} of {options.runs}")
        _run_round(results, expected, options.timeout)
    return Report(results, options.runs, versions, skipped)


def _find_ozvm(given: Path | None) -> Path:
    if given is None:
        return build_ozvm()
    if not (given.is_file() and os.access(given, os.X_OK)):
        raise SetupError(f"{given} is not an executable file")
    return given.resolve()


def _prepare(
    workloads: list[Workload], systems: list[System], ozvm: Path | None, versions: dict[str, str]
) -> list[Result]:
    """One empty result per program, workload by workload, so that rivals run close in time."""
    _log("preparing the programs")
    results: list[Result] = []
    for workload in workloads:
        for system in systems:
            if source := workload.source(*system.languages):
                result = Result(workload, system)
                results.append(result)
                try:
                    result.command = system.prepare(source, ozvm, versions[system.name])
                except BuildError as error:
                    _fail(result, error)
    return results


def _run_round(results: list[Result], expected: dict[Workload, str], timeout_seconds: int) -> None:
    for result in results:
        if result.failure is None:
            try:
                sample = measure(result.command, expected[result.workload], timeout_seconds)
                result.samples.append(sample)
            except RunError as error:
                _fail(result, error)


def _fail(result: Result, error: Exception) -> None:
    result.failure = str(error)
    _log(f"{_label(result)}: {error}")


def _label(result: Result) -> str:
    return f"{result.workload.name} on {result.system.name}"


def _log(message: str) -> None:
    print(message, file=sys.stderr)


def _parse_options() -> Options:
    parser = argparse.ArgumentParser(
        description="Time the workloads on ozvm and its peers, and check their checksums.",
        epilog="Exits with 1 if a program fails or prints a wrong checksum, and 2 on bad usage.",
    )
    add = parser.add_argument
    add(
        "filters",
        nargs="*",
        metavar="WORKLOAD",
        help=f"a name, part of several, or one of the suites {', '.join(SUITES)} (default: all)",
    )
    add(
        "--systems",
        type=_system_list,
        default=list(SYSTEMS),
        metavar="A,B",
        help=f"from {_system_names()} (default: all)",
    )
    add("--runs", type=_positive, default=5, metavar="N", help="rounds to run (default: 5)")
    add("--timeout", type=_positive, default=120, metavar="S", help="per run (default: 120 s)")
    add("--ozvm", type=Path, metavar="PATH", help="time this executable, and build none")
    add("--json", type=Path, metavar="FILE", help="also write the results and samples as JSON")
    add("--chart", type=Path, metavar="FILE", help="also draw the geometric means as SVG")
    return parser.parse_intermixed_args(namespace=Options())


def _system_names() -> str:
    return ", ".join(system.name for system in SYSTEMS)


def _system_list(text: str) -> list[System]:
    names = text.split(",")
    for name in names:
        if all(system.name != name for system in SYSTEMS):
            raise argparse.ArgumentTypeError(f"no system '{name}'; there are {_system_names()}")
    return [system for system in SYSTEMS if system.name in names]


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)
