"""The systems under test: what each one reads, how it compiles that, and how it runs it."""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .workloads import ROOT, Language, SetupError, inserted_files

BUILD_DIR = ROOT / "target" / "benches"
SML_LAST_LINE = "val () = main ()"
OZC = os.environ.get("OZC", "ozc")
OZENGINE = os.environ.get("OZENGINE", "ozengine")


class BuildError(Exception):
    """A peer could not compile a program."""


@dataclass(frozen=True)
class System:
    name: str
    languages: tuple[Language, ...]
    tools: tuple[str, ...]
    """The executables that must be installed."""
    version_command: tuple[str, ...]
    run_command: tuple[str, ...]
    """The words of a command, with {ozvm}, {source}, {name} and {dir} to be filled in."""
    compile: Callable[[Path, Path], None] | None = None
    """Compiles a source file into an empty folder, the {dir} of `run_command`."""

    @property
    def is_ozvm(self) -> bool:
        return self.run_command[0] == "{ozvm}"

    def missing_tools(self) -> list[str]:
        return [tool for tool in self.tools if shutil.which(tool) is None]

    def version(self, ozvm: Path | None) -> str:
        command = [word.format(ozvm=ozvm) for word in self.version_command]
        try:
            return _call(command, ROOT).strip().partition("\n")[0]
        except BuildError:
            return "unknown version"

    def prepare(self, source: Path, ozvm: Path | None, version: str) -> list[str]:
        """Compiles `source` unless it is up to date, and returns the command that runs it."""
        folder = BUILD_DIR / self.name / source.stem
        if self.compile is not None:
            # This file holds the compilers' flags, so it is an input too.
            files = [source, *inserted_files(source), Path(__file__)]
            inputs = b"".join(map(Path.read_bytes, files)) + version.encode()
            digest = hashlib.sha256(inputs).digest()
            stamp = folder / "inputs.sha256"
            if not stamp.is_file() or stamp.read_bytes() != digest:
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir(parents=True)
                self.compile(source, folder)
                stamp.write_bytes(digest)
        return [
            word.format(ozvm=ozvm, source=source, name=source.stem, dir=folder)
            for word in self.run_command
        ]


def build_ozvm() -> Path:
    """Builds ozvm in release mode and returns the executable, wherever Cargo put it."""
    if shutil.which("cargo") is None:
        raise SetupError("cargo is not installed; give a built ozvm with --ozvm")
    command = ["cargo", "build", "--release", "--bin", "ozvm"]
    command += ["--message-format", "json-render-diagnostics"]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode == 0:
        for line in done.stdout.splitlines():
            if line.startswith("{") and (executable := json.loads(line).get("executable")):
                return Path(executable)
    raise SetupError("cargo could not build ozvm")


def _call(command: list[str], folder: Path) -> str:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            check=False,
        )
    except OSError as error:
        raise BuildError(f"cannot start {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise BuildError(f"`{' '.join(command)}` failed:\n{done.stdout.rstrip()}")
    return done.stdout


def _ocaml(compiler: str) -> Callable[[Path, Path], None]:
    def compile_with(source: Path, folder: Path) -> None:
        # OCaml writes its object files beside the source.
        shutil.copy(source, folder)
        _call([compiler, source.name, "-o", "main"], folder)

    return compile_with


def _write_sml(source: Path, folder: Path, ending: str) -> None:
    """Copies a program with `ending` for its call of `main`, which would run at compile time."""
    body, _, last_line = source.read_text(encoding="utf-8").rstrip().rpartition("\n")
    if last_line != SML_LAST_LINE:
        raise BuildError(f"the last line of {source.name} must be `{SML_LAST_LINE}`")
    (folder / source.name).write_text(f"{body}\n{ending}\n", encoding="utf-8")


def _smlnj(source: Path, folder: Path) -> None:
    export = 'val () = SMLofNJ.exportFn ("main", fn _ => (main (); OS.Process.success))'
    _write_sml(source, folder, export)
    _call(["sml", source.name], folder)


def _polyml(source: Path, folder: Path) -> None:
    # A saved state, because polyc needs a C++ compiler and libraries that are packaged apart.
    _write_sml(source, folder, ';\nPolyML.SaveState.saveState "main.state";')
    _call(["poly", "--script", source.name], folder)
    # An ordinary exit from Poly/ML 5.7 idles for up to 0.4 s; `terminate` leaves at once.
    (folder / "start.ML").write_text(
        "PolyML.SaveState.loadState (List.last (CommandLine.arguments ()));\n"
        "main ();\n"
        "TextIO.flushOut TextIO.stdOut;\n"
        "OS.Process.terminate OS.Process.success : unit;\n"
    )


def _erlang(source: Path, folder: Path) -> None:
    _call(["erlc", str(source)], folder)


def _mozart(source: Path, folder: Path) -> None:
    # Mozart runs only functors, so what follows `declare` in a script becomes the body of one.
    parts = re.split(
        r"^declare$", source.read_text(encoding="utf-8"), maxsplit=1, flags=re.MULTILINE
    )
    if len(parts) == 2:
        start = "functor import Application System(show:Show) define"
        source = folder / source.name
        source.write_text(f"{start}{parts[1]}{{Application.exit 0}}\nend\n", encoding="utf-8")
    _call([OZC, "-c", str(source), "-o", "main.ozf"], folder)


def _ozvm(name: str, languages: tuple[Language, ...], *words: str) -> System:
    run_command = ("{ozvm}", *words, "{source}")
    return System(name, languages, (), ("{ozvm}", "--version"), run_command)


OZVM = _ozvm("ozvm", (Language.L, Language.SML), "run")
OZVM_INTERP = _ozvm("ozvm-interp", (Language.L, Language.SML), "run", "--tier", "interp")
OZVM_OZ = _ozvm("ozvm-oz", (Language.OZ,), "run")
OZVM_OZ_INTERP = _ozvm("ozvm-oz-interp", (Language.OZ,), "run", "--tier", "interp")
OZVM_PROFILE = _ozvm("ozvm-profile", OZVM.languages, "profile")
OZVM_PROFILE_INTERP = _ozvm("ozvm-profile-interp", OZVM.languages, "profile", "--tier", "interp")
OCAMLOPT = System(
    name="ocamlopt",
    languages=(Language.OCAML,),
    tools=("ocamlopt",),
    version_command=("ocamlopt", "-version"),
    run_command=("{dir}/main",),
    compile=_ocaml("ocamlopt"),
)
OCAML_BYTECODE = System(
    name="ocaml-bytecode",
    languages=(Language.OCAML,),
    tools=("ocamlc", "ocamlrun"),
    version_command=("ocamlc", "-version"),
    run_command=("ocamlrun", "{dir}/main"),
    compile=_ocaml("ocamlc"),
)
SMLNJ = System(
    name="smlnj",
    languages=(Language.SML,),
    tools=("sml",),
    version_command=("sml", "@SMLversion"),
    run_command=("sml", "@SMLload={dir}/main"),
    compile=_smlnj,
)
POLYML = System(
    name="polyml",
    languages=(Language.SML,),
    tools=("poly",),
    version_command=("poly", "-v"),
    run_command=("poly", "--script", "{dir}/start.ML", "{dir}/main.state"),
    compile=_polyml,
)
ERLANG = System(
    name="erlang",
    languages=(Language.ERLANG,),
    tools=("erl", "erlc"),
    version_command=(
        "erl",
        "-noshell",
        "-eval",
        "io:put_chars(erlang:system_info(system_version)), halt().",
    ),
    run_command=("erl", "-noshell", "-pa", "{dir}", "-s", "{name}", "main", "-s", "erlang", "halt"),
    compile=_erlang,
)
MOZART = System(
    name="mozart",
    languages=(Language.OZ,),
    tools=(OZC, OZENGINE),
    version_command=(OZC, "--verbose", "--execute", os.devnull),
    run_command=(OZENGINE, "{dir}/main.ozf"),
    compile=_mozart,
)

SYSTEMS = (
    OZVM,
    OZVM_INTERP,
    OZVM_OZ,
    OZVM_OZ_INTERP,
    OZVM_PROFILE,
    OZVM_PROFILE_INTERP,
    OCAMLOPT,
    OCAML_BYTECODE,
    SMLNJ,
    POLYML,
    ERLANG,
    MOZART,
)
"""In the order of the report's columns."""
