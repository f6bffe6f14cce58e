#!/usr/bin/env python3
"""Prints the tables of docs/tradeoffs.md, from `tac2jvm compare --run` on fixtures/algorithms."""

import argparse
import json
import os
import subprocess
from pathlib import Path
from statistics import geometric_mean

ALGORITHMS = Path(__file__).resolve().parent.parent / "fixtures" / "algorithms"
ROUTES = ["postfix -O", "tac", "tac -O", "tac-naive"]


def compare(binary, program):
    """The totals of one program: a row for each intermediate form, and one for each route."""
    given = program.with_suffix(".in")
    command = [binary, "compare", "--run", "--jumps", "fallthrough", "--format", "json", program]
    command += ["--input", given if given.exists() else os.devnull]
    total = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["total"]

    def by(key, rows):
        return {row[key] + " -O" * row["optimised"]: row for row in rows}

    return by("form", total["intermediate"]), by("route", total["jvm"])


def as_intermediate_code(forms):
    """Counts for postfix, and ratios of three-address code to it."""

    def ratio(measure, suffix=""):
        return measure(forms["three-address" + suffix]) / measure(forms["postfix" + suffix])

    def fields(row):
        return row["operations"] + row["operands"]

    def executed(row):
        return row["executed"]

    counts = [forms["postfix"]["operations"], forms["postfix"]["executed"]]
    plain = [ratio(lambda row: row["operations"]), ratio(fields), ratio(executed)]
    return counts, plain + [ratio(fields, " -O"), ratio(executed, " -O")]


def as_jvm_code(routes, measure):
    """The postfix route's count, and the ratios of the other routes to it."""
    base = routes["postfix"][measure]
    return [base], [routes[route][measure] / base for route in ROUTES]


def print_table(title, headings, rows):
    def line(name, counts, ratios):
        cells = [name, *counts, *(f"{ratio:.2f}" for ratio in ratios)]
        print("| " + " | ".join(cells) + " |")

    print(f"{title}\n\n| program | " + " | ".join(headings) + " |")
    print("|---|" + "--:|" * len(headings))
    for name, (counts, ratios) in rows.items():
        line(name, [f"{count:,}" for count in counts], ratios)
    means = [geometric_mean(column) for column in zip(*(ratios for _, ratios in rows.values()))]
    line("**geometric mean**", [""] * (len(headings) - len(means)), means)
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", nargs="?", default="tac2jvm")
    binary = parser.parse_args().binary
    # Each algorithm once: in C if it is written in both spellings.
    programs = {path.stem: path for kind in ("*.pas", "*.c") for path in ALGORITHMS.glob(kind)}
    results = {name: compare(binary, programs[name]) for name in sorted(programs)}

    headings = ["postfix operations", "executed", "operations", "fields", "executed"]
    rows = {name: as_intermediate_code(forms) for name, (forms, _) in results.items()}
    print_table("As intermediate code", headings + ["fields, `-O`", "executed, `-O`"], rows)
    for title, measure in (("Bytes of JVM code", "bytes"), ("JVM instructions run", "executed")):
        rows = {name: as_jvm_code(routes, measure) for name, (_, routes) in results.items()}
        print_table(title, [f"`{route}`" for route in ["postfix", *ROUTES]], rows)


if __name__ == "__main__":
    main()
