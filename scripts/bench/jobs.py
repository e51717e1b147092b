"""Whole jobs, and how time and memory grow. Usage: jobs.py WAXFIT"""

from common import FOLDER, Fluid, Run, duration, heading, row, varied, waxfit, write, write_points


def show(job: str, run: Run) -> None:
    row(job, duration(run.seconds), f"{run.megabytes:.0f} MB")


def oil(lightest: int, heaviest: int) -> Fluid:
    return {n: 100 * 0.88**n for n in range(lightest, heaviest + 1)}


def whole_jobs() -> None:
    heading("job", "time", "peak memory")
    show("`run configs/papers`", waxfit("run configs/papers"))
    show("`revalidate`", waxfit("revalidate", 1))
    show("`wat` on one fluid", waxfit("wat datasets/dasilva2017_fluids.csv --fluid Bim0", 20))
    moles = {n: mass / (14 * n + 2) for n, mass in oil(5, 100).items()}
    amounts = {1: 0.3, 2: 0.05, 3: 0.03, 4: 0.02} | {n: 0.6 * x / sum(moles.values()) for n, x in moles.items()}
    write("live.csv", ["component", "mole_fraction"], ((f"n-C{n}", x) for n, x in amounts.items()))
    show("100-point curve of a 100-component live oil", waxfit("curve live.csv --points 100 --pressure 5MPa"))

    (FOLDER / "large.yaml").write_text("""version: 1
datasets: {points: {file: [datasets/jennings2005_*.csv, datasets/milhet2005_*.csv, datasets/tca2006_*.csv]}}
stages: {fitted: {fit: {data: points, parameters: {aromatic_scale: 1, enthalpy_scale: 1, ordered_slope: 0.2}, bootstrap: 500}}}
""")
    one, two = (waxfit(f"run large.yaml --threads {threads}", 3) for threads in (1, 2))
    show("a fit with 500 resamples, one thread", one)
    show(f"the same on two threads: {one.seconds / two.seconds:.2f}×", two)


def components() -> None:
    heading("components of a dead mixture", "WAT, one thread", "flash at 280 K, one thread")
    for lightest, heaviest in ((20, 29), (15, 34), (11, 60), (9, 100)):
        # They differ so much that every flash starts from cold.
        fluids = varied(oil(lightest, heaviest), 500, 0.2)
        write_points("wats.csv", fluids)
        write_points("flashes.csv", fluids, [280.0] * len(fluids))
        row(
            len(fluids[0]),
            *(duration(waxfit(f"validate {file} --threads 1", 3).seconds / 500) for file in ("wats.csv", "flashes.csv")),
        )


def rows() -> None:
    heading("rows of a binary, through `validate`", "time", "peak memory")
    for count in (1_000, 10_000, 100_000, 1_000_000):
        write(
            "rows.csv",
            ["x_n-C10", "x_n-C24", "T_K"],
            ((f"{1 - x:.7f}", f"{x:.7f}", 300) for k in range(count) for x in [0.05 + 0.9 * k / count]),
        )
        show(f"{count:,}", waxfit("validate rows.csv", 2))


if __name__ == "__main__":
    whole_jobs()
    components()
    rows()
