"""Runs every checker on the given files, or on all files of the repository. See ./dev lint."""

import argparse
import subprocess
import sys
from pathlib import Path

import tidy

ROOT = Path(__file__).resolve().parent.parent
CACHE = tidy.CACHE.parent


def repository_files() -> list[Path]:
    listing = subprocess.run(
        ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"],
        cwd=ROOT, check=True, capture_output=True, text=True).stdout
    return [ROOT / name for name in listing.split("\0") if (ROOT / name).is_file()]


def is_shell_script(path: Path) -> bool:
    if path.suffix in (".sh", ".bash"):
        return True
    with path.open("rb") as file:
        first_line = file.readline(100).strip()
    return first_line.startswith(b"#!") and first_line.endswith(b"sh")


def check(command: list[str], files: list[Path]) -> bool:
    if not files:
        return True
    print(f"lint: {' '.join(command[:3])} on {len(files)} files", flush=True)
    return subprocess.run(command + [str(file) for file in files], cwd=ROOT).returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="has compile_commands.json")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("files", type=Path, nargs="*")
    arguments = parser.parse_args()
    for file in arguments.files:
        if not file.is_file():
            parser.error(f"{file} is not a file")

    files = [file.resolve() for file in arguments.files] or repository_files()
    cpp = [file for file in files if file.suffix in (".cpp", ".h")]
    python = [file for file in files if file.suffix == ".py"]
    typed = [file for file in python if not file.is_relative_to(ROOT / "tests")]
    passed = {
        "clang-format": check(["clang-format", "--dry-run", "--Werror"], cpp),
        "flake8": check([sys.executable, "-m", "flake8", "--max-line-length=100"], python),
        "mypy": check([sys.executable, "-m", "mypy", "--disallow-untyped-defs",
                       "--ignore-missing-imports", f"--cache-dir={CACHE / 'mypy'}"], typed),
        "shellcheck": check(["shellcheck"], [file for file in files if is_shell_script(file)]),
        "clang-tidy": tidy.check(ROOT, arguments.build.resolve(), cpp, arguments.jobs),
    }
    failed = [name for name, has_passed in passed.items() if not has_passed]
    print(f"lint: failed: {', '.join(failed)}" if failed else "lint: passed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
