version: 1
title: "Leaderboard: every preset on every shipped dataset"
description: >-
  Mean absolute deviations of the presets as they are published. A cell says so if a preset does not cover some of its points.
  polymorph was fitted to these points; configs/polymorph.yaml gives its error on points that it has not seen.
  Every model has the same instruments, whose values were fitted together with polymorph.

datasets:
  alkanes:
    file: [datasets/milhet2005_*.csv, datasets/fpe2019_*.csv, datasets/morawski2005_*.csv, datasets/jennings2005_C7_C36.csv]
    filter: P_MPa < 1
    group: n-alkanes at 1 atm
  bim_wat: {file: datasets/dasilva2017_wat.csv, fluids: bim, group: n-alkanes at 1 atm}
  compressed: {file: datasets/milhet2005_*.csv, filter: P_MPa >= 1, group: n-alkanes at 20-100 MPa}
  rings: &rings
    file:
      - datasets/jennings2005_toluene_*.csv
      - datasets/jennings2005_1methylnaphthalene_C36.csv
      - datasets/jennings2005_cyclohexane_C36.csv
      - datasets/jennings2005_decalin_C36.csv
      - datasets/jced2005_benzene_C13.csv
      - datasets/jced2014_*.csv
      - datasets/jced2017_*.csv
      - datasets/jct2012_*.csv
      - datasets/tca2006_*.csv
    filter: solid != "benzene" and solid != "cyclohexane" and solid != "naphthalene" and solid != "biphenyl"
    group: aromatics and naphthenes
  # No published model lets a solvent freeze, so these points stand apart.
  frozen:
    <<: *rings
    filter: solid == "benzene" or solid == "cyclohexane" or solid == "naphthalene" or solid == "biphenyl"
    group: the solvent freezes
  branched: {file: [datasets/jced2005_22dimethylbutane_C13.csv, datasets/jced2005_3methylpentane_C13.csv], group: isoparaffins}
  propane: {file: datasets/gregorowicz2006_C3_C40.csv, group: propane + C40}
  ethene: {file: datasets/gregorowicz2006_ethene_C20.csv, group: ethene + C20}
  jet_a: {file: datasets/crc_av3322_wat.csv, fluids: datasets/crc_av3322_fluids.csv, group: Jet A}
  other_jets: {file: datasets/ajftd_wat.csv, fluids: datasets/ajftd_fluids.csv, group: other jet fuels}
  diesels: {file: datasets/mueller2016_wat.csv, fluids: datasets/mueller2016_fluids.csv, group: diesel surrogates}
  methane: {file: datasets/saturation/*_C1_*.csv, filter: source != "pauly2007" or T_K > 292.5, group: saturation with methane}
  light_gases:
    file: [datasets/saturation/*_C2_C14.csv, datasets/saturation/*_ethene_C20.csv, datasets/saturation/*_C3_C10.csv, datasets/saturation/*_C4_C10.csv]
    group: saturation with C2-C4
  nitrogen: {file: datasets/saturation/*_N2_C12.csv, group: saturation with N2}
  carbon_dioxide: {file: datasets/saturation/*_CO2_*.csv, filter: x_CO2 <= 0.75, group: saturation with CO2}
  curves: {file: datasets/dasilva2017_curve.csv, fluids: bim, group: Bim wax curves}
  crude_oil: {file: datasets/kurniawan2013_nparaffins.csv, recipe: {molar_mass_g_mol: 162.9}}
  crude: {file: datasets/kurniawan2013_wat.csv, fluids: crude_oil, group: Java crude}
  bim: {file: datasets/dasilva2017_fluids.csv}
  hexadecane: {moles: {n-C16: {n-C16: 1}}}

stages:
  board:
    rank: {data: [alkanes, bim_wat, compressed, rings, frozen, branched, propane, ethene, curves, crude, jet_a, other_jets, diesels], models: all, by: group}
  gases:
    rank: {data: [methane, light_gases, nitrogen, carbon_dioxide], models: [polymorph, polymorph-1, sansot2005], by: group}
  headline:
    compute: {from: [board.matrix, gases.matrix], keep: [group, unit, n, polymorph, polymorph-1, coutinho2000, sansot2005, ghafourian2026, won1986, multisolid]}
  waxes:
    rank: {data: [alkanes, bim_wat, rings, branched], models: all, by: group}
  systems:
    compute:
      from: board.points
      group_by: [source, system, unit, model]
      summarise: {n: count(measured), aad: mean(abs(deviation)), failed: sum(status == "failed"), out_of_range: sum(status == "out of range")}

  c14_c16_phases:
    diagram: {components: [n-C14, n-C16], data: alkanes, where: system == "n-C14 + n-C16"}
  coutinho:
    solubility: &liquidus {solutes: hexadecane, solvent: n-C14, fraction: {from: 0, to: 1, points: 101}, model: coutinho2000}
  sansot:
    solubility: {<<: *liquidus, model: sansot2005}
  ghafourian:
    solubility: {<<: *liquidus, model: ghafourian2026}
  won:
    solubility: {<<: *liquidus, model: won1986}
  pure_solids:
    solubility: {<<: *liquidus, model: multisolid}
  bim_lines:
    curve: {fluids: bim, T_K: {from: 314, to: 262, points: 53}}

tables:
  board.matrix: Mean absolute deviation by kind of data
  gases.matrix: The same for saturation pressures, among the models that have a vapour
  waxes: Ranking on the WATs at which wax crystallises, where all ranked presets cover them
  systems: Each system

figures:
  c14_c16:
    title: C14 + C16 at 1 atm
    x: Mole fraction of C16
    y: WAT (K)
    layers:
      - {from: c14_c16_phases, where: boundary == "liquidus", x: x, y: T_K, split: line, style: line, label: polymorph}
      - &published {from: coutinho, x: solute_fraction, y: T_K, style: dashed, label: coutinho2000}
      - {<<: *published, from: sansot, label: sansot2005}
      - {<<: *published, from: ghafourian, label: ghafourian2026}
      - {<<: *published, from: won, style: dotted, label: won1986}
      - {<<: *published, from: pure_solids, style: dotted, label: multisolid}
      - from: board.points
        where: model == "polymorph" and system == "n-C14 + n-C16" and P_MPa < 1
        x: solute_fraction
        y: measured
        label: Milhet 2005
  bim:
    title: Wax curves of the Bim mixtures
    x: Temperature (K)
    y: Solid (mass %)
    layers:
      - {from: bim_lines, x: T_K, y: solid_mass_pct, by: fluid, style: line, label: polymorph}
      - {from: board.points, where: model == "polymorph" and quantity == "solid", x: T_K, y: measured, by: fluid, label: da Silva 2017}
