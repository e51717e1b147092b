"""What both benchmarks share: the Bim0 mixture, and timing waxfit as a whole process."""

import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

DATASETS = Path(__file__).parent.parent.parent / "datasets"
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)

# Mass % by carbon number.
Fluid = dict[int, float]


@dataclass
class Run:
    seconds: float
    megabytes: float


def read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with (FOLDER / name).open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(rows)


def bim0(file: str) -> list[dict[str, str]]:
    return [row for row in read(DATASETS / f"dasilva2017_{file}.csv") if row["fluid"] == "Bim0"]


BIM0: Fluid = {int(row["component"].removeprefix("n-C")): float(row["mass_pct"]) for row in bim0("fluids")}


def varied(fluid: Fluid, count: int, spread: float = 0.01) -> list[Fluid]:
    """Fluids that differ by up to this share of each amount, so that no cache can answer."""
    rng = random.Random(1)
    return [{n: mass * rng.uniform(1 - spread, 1 + spread) for n, mass in fluid.items()} for _ in range(count)]


def write_points(name: str, fluids: Sequence[Fluid], temperatures: Sequence[float] | None = None) -> None:
    """WATs, or with `temperatures` amounts of solid. The measured values are placeholders."""
    header = [f"w_n-C{n}" for n in fluids[0]] + ["T_K"] + (["solid_mass_pct"] if temperatures else [])
    fractions = ([f"{mass / total:.6g}" for mass in fluid.values()] for fluid in fluids for total in [sum(fluid.values())])
    write(name, header, (row + ([str(temperatures[k]), "10"] if temperatures else ["300"]) for k, row in enumerate(fractions)))


def waxfit(arguments: str, repeats: int = 5) -> Run:
    """The fastest of several runs. Standard output is left in the file `stdout`."""
    runs = []
    for _ in range(repeats):
        with (FOLDER / "stdout").open("wb") as out:
            start = time.perf_counter()
            process = subprocess.Popen([os.path.abspath(sys.argv[1]), "--quiet", *arguments.split()], cwd=FOLDER, stdout=out)
            _, status, usage = os.wait4(process.pid, 0)
            runs.append(Run(time.perf_counter() - start, usage.ru_maxrss / 1024))
        if status != 0:
            raise SystemExit(f"failed: waxfit {arguments}")
    return min(runs, key=lambda run: run.seconds)


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
