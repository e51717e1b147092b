"""How the time to read a file grows with each of its dimensions. All values are synthetic. Usage: reading.py WAXFIT"""

from collections.abc import Callable

from common import FOLDER, duration, heading, row, waxfit, write

FILE = "grown"


def registered(number: int) -> str:
    return f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>"


def liquidus_block(solvent: int, solute: int, values: int) -> str:
    """Compounds are numbered by their carbons."""
    rows = "".join(
        f"<NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>{0.05 + 0.9 * k / values:.7f}</nVarValue></VariableValue>"
        "<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>300</nPropValue></PropertyValue></NumValues>\n"
        for k in range(values)
    )
    return (
        f"<PureOrMixtureData><Component>{registered(solvent)}</Component><Component>{registered(solute)}</Component>"
        "<Property><nPropNumber>1</nPropNumber><ePropName>Solid-liquid equilibrium temperature, K</ePropName></Property>"
        f"<PhaseID><ePhase>Crystal</ePhase>{registered(solute)}</PhaseID><PhaseID><ePhase>Liquid</ePhase></PhaseID>"
        "<Variable><nVarNumber>1</nVarNumber><VariableID><VariableType><eComponentComposition>Mole fraction</eComponentComposition>"
        f"</VariableType>{registered(solute)}</VariableID></Variable>\n{rows}</PureOrMixtureData>\n"
    )


def write_thermoml(blocks: list[str]) -> None:
    compounds = "".join(f"<Compound>{registered(n)}<sCommonName>n-C{n}</sCommonName></Compound>\n" for n in range(5, 41))
    (FOLDER / FILE).write_text(f"<DataReport>{compounds}{''.join(blocks)}</DataReport>")


def thermoml_values(count: int) -> None:
    write_thermoml([liquidus_block(10, 24, count)])


def thermoml_blocks(count: int) -> None:
    write_thermoml([liquidus_block(5 + k % 10, 20 + k // 10 % 20, 2) for k in range(count)])


def point_columns(count: int) -> None:
    header = ["x_n-C10", "x_n-C24", "T_K", *(f"note {k}" for k in range(count))]
    write(FILE, header, ([1 - x / 16, x / 16, 300, *range(count)] for x in range(1, 6)))


ANALYSIS = {"n-C10": (80, 142), "n-C20": (15, 283), "n-C30": (5, 423)}


def sample_columns(count: int) -> None:
    header = ["component", *(f"Oil {k} (wt%)" for k in range(count))]
    write(FILE, header, ([name, *[mass] * count] for name, (mass, _) in ANALYSIS.items()))


def samples_with_properties(count: int) -> None:
    header = ["component", *(name for k in range(count // 2) for name in (f"Oil {k} (wt%)", f"Oil {k} MW (g/mol)"))]
    rows = [[name, *values * (count // 2)] for name, values in ANALYSIS.items()]
    write(FILE, header, [*rows, ["Density (g/cm3)", *[0.8, ""] * (count // 2)]])


def tables_side_by_side(count: int) -> None:
    header = ["component", "mass_pct", ""] * (count // 3)
    write(FILE, header, ([name, mass, ""] * (count // 3) for name, (mass, _) in ANALYSIS.items()))


def fluid_rows(count: int) -> None:
    rows = ([f"oil {k}", name, mass] for k in range(count // 3) for name, (mass, _) in ANALYSIS.items())
    write(FILE, ["fluid", "component", "mass_pct"], rows)


GROWN: list[tuple[str, Callable[[int], None], int]] = [
    ("values of a ThermoML block", thermoml_values, 2_000),
    ("blocks of a ThermoML file", thermoml_blocks, 500),
    ("columns of a point table", point_columns, 1_500),
    ("columns of a fluid table, one for each sample", sample_columns, 1_500),
    ("the same with each sample's molar masses and density", samples_with_properties, 1_500),
    ("columns of tables side by side", tables_side_by_side, 1_500),
    ("rows of a fluid table", fluid_rows, 3_000),
]


def main() -> None:
    heading("what grows, through `check`", "from", "time", "ten times as many", "ratio")
    for what, write_file, count in GROWN:
        seconds = []
        for size in (count, 10 * count):
            write_file(size)
            seconds.append(waxfit(f"check {FILE}", 3).seconds)
        row(what, f"{count:,}", *map(duration, seconds), f"{seconds[1] / seconds[0]:.1f}×")


if __name__ == "__main__":
    main()
