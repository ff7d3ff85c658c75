"""Runs clang-tidy, and remembers by content which sources have passed, for all clones at once."""

import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "slabflow" / "clang-tidy"
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)
LIBRARIES = ["libdeal.ii-dev", "libeigen3-dev", "libfmt-dev", "libgtest-dev", "libstdc++-12-dev"]


@dataclass
class Unit:
    source: Path
    flags: list[str]
    # The source and the project's headers that it includes, directly or not.
    files: list[Path]


def flags_for_clang(command: str) -> list[str]:
    """Keeps what decides the meaning of the code. GCC's precompiled headers are no use to clang."""
    words = shlex.split(command)
    flags = []
    for word, following in zip(words, words[1:]):
        if word == "-isystem":
            flags += [word, following]
        elif word.startswith(("-I", "-D", "-U", "-std=", "-m")):
            flags.append(word)
    return flags


def included_files(source: Path, flags: list[str]) -> list[Path]:
    folders = [Path(flag[2:]) for flag in flags if flag.startswith("-I")]
    found = [source]
    for file in found:
        for name in INCLUDE.findall(file.read_bytes()):
            places = [(folder / name.decode()).resolve() for folder in [file.parent, *folders]]
            header = next((place for place in places if place.is_file()), None)
            if header and header not in found:
                found.append(header)
    return found


def read_units(build: Path) -> list[Unit]:
    units = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if source.is_file() and not source.is_relative_to(build):
            flags = flags_for_clang(entry["command"])
            units[source] = Unit(source, flags, included_files(source, flags))
    return list(units.values())


def loose_units(files: list[Path], built: list[Unit], root: Path) -> list[Unit]:
    """The example and the fuzzer are not part of the build, and need only the project's headers."""
    flags = [f"-I{root / 'include'}", "-std=c++17"]
    sources = {file for file in files if file.suffix == ".cpp"} - {unit.source for unit in built}
    return [Unit(source, flags, included_files(source, flags)) for source in sorted(sources)]


def units_that_cover(files: list[Path], units: list[Unit]) -> list[Unit]:
    """A header is checked as part of a source that includes it, its own where there is one."""
    chosen = [unit for unit in units if unit.source in files]
    for file in files:
        users = [unit for unit in units if file in unit.files]
        if users and not any(unit in chosen for unit in users):
            chosen.append(min(users, key=lambda unit: unit.source.stem != file.stem))
    return chosen


def describe_tools() -> str:
    commands = [["clang-tidy", "--version"]]
    if shutil.which("dpkg-query"):
        commands.append(["dpkg-query", "--show", *LIBRARIES])
    text = "".join(subprocess.run(command, capture_output=True, text=True).stdout
                   for command in commands)
    return re.sub(r"Host CPU.*", "", text)


def fingerprint(unit: Unit, root: Path, build: Path, tools: str) -> str:
    settings = [folder / ".clang-tidy" for folder in unit.source.parents
                if folder.is_relative_to(root)]
    files = unit.files + [file for file in settings if file.is_file()]
    names = "\0".join([tools, *unit.flags, *map(str, files)])
    digest = hashlib.sha256(names.replace(str(build), "BUILD").replace(str(root), "ROOT").encode())
    for file in files:
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


def passes(unit: Unit) -> bool:
    result = subprocess.run(["clang-tidy", "--quiet", str(unit.source), "--", *unit.flags],
                            capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def check(root: Path, build: Path, files: list[Path], jobs: int) -> bool:
    if not files:
        return True
    built = read_units(build)
    units = units_that_cover(files, built + loose_units(files, built, root))
    tools = describe_tools()
    CACHE.mkdir(parents=True, exist_ok=True)

    def mark_of(unit: Unit) -> Path:
        return CACHE / fingerprint(unit, root, build, tools)

    def check_and_remember(unit: Unit) -> bool:
        mark = mark_of(unit)
        has_passed = passes(unit)
        # A file may have been edited while it was being checked.
        if has_passed and mark == mark_of(unit):
            mark.touch()
        return has_passed

    waiting = [unit for unit in units if not mark_of(unit).exists()]
    print(f"lint: clang-tidy on {len(waiting)} sources; {len(units) - len(waiting)} passed before",
          flush=True)
    with ThreadPoolExecutor(jobs) as pool:
        return all(list(pool.map(check_and_remember, waiting)))
