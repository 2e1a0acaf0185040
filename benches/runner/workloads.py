"""The workloads, found by file name. The only module that knows the layout of benches/."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from pathlib import Path

BENCHES = Path(__file__).resolve().parent.parent
ROOT = BENCHES.parent
PROGRAMS = BENCHES / "programs"


class SetupError(Exception):
    """A problem that the user must fix before anything can be measured."""


class Language(Enum):
    """A source language. Its value is the suffix of its files."""

    SML = ".sml"
    L = ".l"
    OZ = ".oz"
    OCAML = ".ml"
    ERLANG = ".erl"


PEER_FOLDERS = {
    Language.OCAML: BENCHES / "peers" / "ocaml",
    Language.ERLANG: BENCHES / "peers" / "erlang",
}


class Suite(Enum):
    """The workloads of one folder. Its name in lower case selects them on the command line."""

    CLASSIC = PROGRAMS
    VARIANTS = PROGRAMS / "variants"
    IDIOMS = PROGRAMS / "idioms"
    FLAT = PROGRAMS / "flat"


SUITES = {suite.name.lower(): suite for suite in Suite}


@dataclass(frozen=True)
class Workload:
    name: str
    suite: Suite

    def source(self, *languages: Language) -> Path | None:
        """The workload's file in the first of `languages` that has one."""
        return next((path for path in map(self._path, languages) if path.is_file()), None)

    def expected(self) -> str:
        """What each version of the workload must print."""
        original = self._original()
        path = original.suite.value / f"{original.name}.out"
        if not path.is_file():
            raise SetupError(f"{path} is missing; it must hold the output expected of {self.name}")
        return path.read_text(encoding="utf-8")

    def _original(self) -> Workload:
        """The variant `deriv_curried` has the output and the OCaml and Erlang peers of `deriv`."""
        if self.suite is Suite.VARIANTS:
            return Workload(self.name.rpartition("_")[0], Suite.CLASSIC)
        return self

    def _path(self, language: Language) -> Path:
        if language in PEER_FOLDERS:
            return PEER_FOLDERS[language] / f"{self._original().name}{language.value}"
        return self.suite.value / f"{self.name}{language.value}"


def inserted_files(source: Path) -> list[Path]:
    """The files that an Oz program may insert: those in the folder that has its name."""
    return sorted(source.with_suffix("").glob("*.oz"))


def discover(filters: list[str]) -> list[Workload]:
    """The workloads that any of `filters` selects, or all if there is no filter."""
    suffixes = {language.value for language in Language if language not in PEER_FOLDERS}
    workloads = [
        Workload(name, suite)
        for suite in Suite
        for name in sorted({path.stem for path in suite.value.iterdir() if path.suffix in suffixes})
    ]
    chosen = {workload for text in filters for workload in _select(text, workloads)}
    return [workload for workload in workloads if workload in chosen or not filters]


def _select(text: str, workloads: list[Workload]) -> list[Workload]:
    """The suite or the workload named `text`, or else all whose names contain it."""
    matches = [w for w in workloads if text == w.name or SUITES.get(text) is w.suite]
    matches = matches or [w for w in workloads if text in w.name]
    if not matches:
        names = ", ".join(workload.name for workload in workloads)
        suites = ", ".join(SUITES)
        raise SetupError(f"no workload matches '{text}'; there are {names}, in the suites {suites}")
    return matches
