"""Runs each target in turn, from its kept corpus. The exit status is 1 if any has a finding."""

import argparse
import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path

from fuzz import corpus

FOLDER = Path(__file__).parent
WORK = FOLDER / "work"
RUST = ("kernels", "stream")
#: The targets, each with the most bytes that it has use for.
TARGETS = {"kernels": 104, "stream": 256, "files": 2048, "times": 256}
#: No sanitiser, since that needs nightly Rust and the core has no unsafe code.
CARGO_FUZZ = (
    *("cargo", "fuzz", "run", "--sanitizer=none", "--debug-assertions"),
    *("--no-trace-compares", "--codegen-units=16"),
)


def libfuzzer(target: str, folders: list[Path], *flags: str) -> bool:
    """Run `target` on the inputs in `folders`, and say whether all went well."""
    if target in RUST:
        command = [*CARGO_FUZZ, target, *map(str, folders), "--"]
    else:
        command = [sys.executable, "-m", "fuzz.under_atheris", target, *map(str, folders)]
        command.append(f"-dict={FOLDER / 'words' / target}.dict")
    command += [f"-max_len={TARGETS[target]}", "-timeout=20", f"-artifact_prefix={WORK / target}-"]
    return subprocess.run([*command, *flags], cwd=FOLDER.parent).returncode == 0


def explore(target: str, seconds: int) -> bool:
    (WORK / target).mkdir(parents=True, exist_ok=True)
    for data in corpus.load(target):
        (WORK / target / hashlib.sha1(data).hexdigest()).write_bytes(data)
    return libfuzzer(
        target,
        [WORK / target],
        f"-max_total_time={seconds}",
        "-len_control=0",
        "-entropic_scale_per_exec_time=1",
        "-print_final_stats=1",
    )


def keep(target: str) -> bool:
    """Replace the kept corpus by a few inputs that reach all the code that any has reached."""
    with tempfile.TemporaryDirectory() as chosen:
        folders = [Path(chosen), WORK / target]
        is_merged = libfuzzer(target, folders, "-set_cover_merge=1", "-use_counters=0")
        inputs = [path.read_bytes() for path in Path(chosen).iterdir()]
    # libFuzzer reports success even if it could run no input.
    if is_merged and inputs:
        corpus.save(target, inputs)
    return is_merged and bool(inputs)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("--target", action="append", choices=TARGETS, help="default: all")
    parser.add_argument("--seconds", type=int, default=600, help="for each target (default: 600)")
    parser.add_argument("--keep", action="store_true", help="minimise into fuzz/corpus afterwards")
    options = parser.parse_args()
    failed = [
        target
        for target in options.target or TARGETS
        if not (explore(target, options.seconds) and (not options.keep or keep(target)))
    ]
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}. The input of each finding is in {WORK}.")


if __name__ == "__main__":
    main()
