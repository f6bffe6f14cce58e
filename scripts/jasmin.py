#!/usr/bin/env python3
"""Compares tac2jvm with Jasmin 2.4 on the .j files under some folders, checked out elsewhere.

Each file is assembled by both, and both classes are run. The other classes of its folder are on the
class path as Jasmin assembles them, and so is each folder of the checkout that has class files.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

STDIN = b"3\n1\n2\n4\n5\n6\n7\n8\n9\n"
REFUSALS = re.compile(rb"java\.lang\.(VerifyError|ClassFormatError)")
AGREEMENTS = {"same output", "refused by both", "not assembled by Jasmin", "random"}


def run(*command: str | Path) -> subprocess.CompletedProcess[bytes]:
    """An endless program gives the start of its output."""
    try:
        return subprocess.run(command, capture_output=True, check=False, input=STDIN, timeout=10)
    except subprocess.TimeoutExpired as endless:
        return subprocess.CompletedProcess(command, -1, (endless.stdout or b"")[:200], b"")


def behaviour(folders: list[Path], name: str) -> tuple[int, bytes, bytes]:
    """The status, the output, and the kind of the exception that ended the run."""
    result = run("java", "-cp", os.pathsep.join(map(str, folders)), name)
    thrown = re.search(rb"java\.[\w.]+(Error|Exception)", result.stderr)
    return result.returncode, result.stdout, thrown[0] if thrown else b""


def verdict(arguments: argparse.Namespace, file: Path, libraries: list[Path]) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        theirs, ours = Path(scratch, "theirs"), Path(scratch, "ours")
        run("java", "-jar", arguments.jasmin, "-d", theirs, file)
        made = next(theirs.rglob("*.class"), None)
        assembled = run(arguments.compiler, file, "-d", ours)
        if made is None:
            return "not assembled by Jasmin"
        name = ".".join(made.relative_to(theirs).with_suffix("").parts)
        expected = behaviour([theirs, *libraries], name)
        if REFUSALS.match(expected[2]):
            if assembled.returncode == 0:
                # The mistake may be in a file whose class this one uses.
                assembled = run(arguments.compiler, "run", file)
            is_located = re.search(rb"\.j:\d+:\d+", assembled.stderr)
            if assembled.returncode == 0:
                return "runs under tac2jvm, though Java refuses Jasmin's class"
            return "refused by both" if is_located else "REFUSED without a line"
        if assembled.returncode != 0:
            return "REFUSED, though Java accepts it"
        if behaviour([ours, *libraries], name) == expected:
            return "same output"
        return "random" if re.search(rb"(?i)random", file.read_bytes()) else "DIFFERS"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("compiler", help="the tac2jvm binary")
    parser.add_argument("jasmin", type=Path, help="jasmin.jar")
    parser.add_argument("checkouts", type=Path, nargs="+")
    arguments = parser.parse_args()

    tally: Counter[str] = Counter()
    for checkout in arguments.checkouts:
        given = sorted({file.parent for file in checkout.rglob("*.class")})
        for folder in sorted({file.parent for file in checkout.rglob("*.j")}):
            files = sorted(folder.glob("*.j"))
            with tempfile.TemporaryDirectory() as others, ThreadPoolExecutor(2) as pool:
                run("java", "-jar", arguments.jasmin, "-d", others, *files)
                libraries = [Path(others), *given]
                found = [pool.submit(verdict, arguments, file, libraries) for file in files]
                for file, future in zip(files, found, strict=True):
                    tally[future.result()] += 1
                    if future.result() not in AGREEMENTS:
                        print(f"{future.result()}: {file}")
    for outcome, count in tally.most_common():
        print(f"{count:5} {outcome}")
    return int(any(outcome[0].isupper() for outcome in tally))


if __name__ == "__main__":
    sys.exit(main())
