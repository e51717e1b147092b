version: 1
title: "Ghafourian et al. 2026: ideal liquid, Wilson solid, straight melting lines"
description: >-
  The paper gives no slope α, so the preset takes 0.215 K/MPa; it is also regressed from the pure melting curves.
  Its equations 3 and 5 print R² where the dimensions need R. Its errors are mean absolute deviations in K,
  although the text calls them per cent. Of its 13 systems, waxfit ships the first two.
model: ghafourian2026
figure_size: column

datasets:
  printed: {file: datasets/ghafourian2026_tables.csv}
  milhet: {file: datasets/milhet2005_*.csv, filter: P_MPa >= 20}
  milhet_all: {file: datasets/milhet2005_*.csv}
  others:
    external:
      - ghafourian2026_table1_C6_C13.csv
      - ghafourian2026_table1_C6_C16.csv
      - ghafourian2026_table1_C6_C18.csv
      - ghafourian2026_table1_C2_C16.csv
      - ghafourian2026_table1_C2_C20.csv
      - ghafourian2026_table1_C3_C34.csv
      - ghafourian2026_table2_C2_C20.csv
      - ghafourian2026_table2_C2_C22.csv
      - ghafourian2026_table2_C1_C17.csv
      - ghafourian2026_table2_C1_C24.csv
      - ghafourian2026_table2_C1_C30.csv
  propane: {file: datasets/gregorowicz2006_C3_C40.csv}
  pentadecane: {moles: {n-C15: {n-C15: 1}}}
  ethene: {file: datasets/gregorowicz2006_ethene_C20.csv}
  hexadecane: {moles: {n-C16: {n-C16: 1}}}
  heptadecane: {moles: {n-C17: {n-C17: 1}}}
  eicosane: {moles: {n-C20: {n-C20: 1}}}
  tetracontane: {moles: {n-C40: {n-C40: 1}}}

stages:
  scored:
    validate: {data: [milhet, others], by: [file, system], plot: true}
  tables:
    compute: {from: printed, join: {table: scored, on: file}, keep: [table, binary, file, points, error_K, unit, n, aad, bias, max, failed, out_of_range]}

  every_pressure:
    validate: {data: milhet_all, by: system}
  slope:
    regress:
      from: every_pressure.points
      where: solute_fraction == 0 or solute_fraction == 1
      formula: T_K = Tm + alpha*(P_MPa - 0.101325)
      parameters: {alpha: 0.2, Tm: {start: 280, per_group: true}}
      group_by: heaviest
      plot: true
  with_fitted_slope:
    validate: {data: milhet, set: {alpha: slope.alpha}, by: system}

  # The paper keeps a light component out of the solid. We have no such system of its own, so this one stands in.
  light_component:
    validate: {data: propane, by: system}
  in_ethene:
    validate: {data: ethene, by: system}
  light_lines:
    solubility: {solutes: tetracontane, solvent: propane, fraction: [0.005, 0.007, 0.008, 0.01, 0.017, 0.039], P_MPa: {from: 2.5, to: 106, points: 12}}

  lines1:
    solubility: {solutes: pentadecane, solvent: n-C14, fraction: [0.25, 0.5, 0.75], P_MPa: {from: 0.1, to: 100, points: 21}}
  lines2:
    solubility: {solutes: hexadecane, solvent: hexane, T_K: [293.15, 303.15, 313.15, 323.15, 333.15, 343.15], P_MPa: {from: 0.1, to: 350, points: 71}}
  lines3:
    solubility: {solutes: eicosane, solvent: ethane, fraction: [0.715, 0.801, 0.917], P_MPa: {from: 0.5, to: 10.05, points: 11}}
  lines4:
    solubility: {solutes: heptadecane, solvent: methane, fraction: [0.3986, 0.6007, 0.7979], P_MPa: {from: 10, to: 80, points: 15}}

tables:
  tables: "Tables 1 and 2: the printed error, and ours (aad), in K"
  slope: The slope α in K/MPa, from the melting curves of C14, C15 and C16
  with_fitted_slope: Milhet's points with that slope
  light_component: The rule for light components, on propane + C40

figures:
  fig1:
    title: "Fig. 1: C14 + C15"
    x: Pressure (MPa)
    y: WAT (K)
    legend: Mole fraction of C15
    layers:
      - {from: lines1, x: P_MPa, y: T_K, by: solute_fraction, style: line, label: calculated}
      - from: every_pressure.points
        where: &fig1 system == "n-C14 + n-C15" and solute_fraction > 0.21 and solute_fraction < 1
        x: P_MPa
        y: measured
        by: solute_fraction
        label: Milhet 2005
  fig2:
    title: "Fig. 2: C6 + C16"
    x: Mole fraction of C16
    y: Pressure (MPa)
    legend: Temperature (K)
    layers:
      - {from: lines2, x: solute_fraction, y: P_MPa, by: T_K, style: line}
      - {from: scored.points, where: &fig2 file == "ghafourian2026_table1_C6_C16.csv", x: solute_fraction, y: P_MPa, by: T_K}
  fig3:
    title: "Fig. 3: C2 + C20"
    x: Pressure (MPa)
    y: WAT (K)
    legend: Mole fraction of C20
    layers:
      - {from: lines3, x: P_MPa, y: T_K, by: solute_fraction, style: line}
      - {from: scored.points, where: &fig3 file == "ghafourian2026_table2_C2_C20.csv", x: P_MPa, y: measured, by: solute_fraction}
  fig4:
    title: "Fig. 4: C1 + C17"
    x: Pressure (MPa)
    y: WAT (K)
    legend: Mole fraction of C17
    layers:
      - {from: lines4, x: P_MPa, y: T_K, by: solute_fraction, style: line}
      - {from: scored.points, where: &fig4 file == "ghafourian2026_table2_C1_C17.csv", x: P_MPa, y: measured, by: solute_fraction}
  propane:
    title: The rule for light components, on propane + C40
    x: Pressure (MPa)
    y: WAT (K)
    legend: Mole fraction of C40
    layers:
      - {from: light_lines, x: P_MPa, y: T_K, by: solute_fraction, style: line, label: calculated}
      - {from: light_component.points, x: P_MPa, y: measured, by: solute_fraction, label: Gregorowicz 2006}

claims:
  - {item: "Abstract: points in all", from: printed, published: 617, calculated: sum(points), tolerance: 0, arithmetic: true}
  - &error
    item: "Table {table}, {binary}: error on {points} points"
    from: tables
    where: file == "milhet2005_C14_C15.csv"
    points: points
    published: error_K
    calculated: aad
    tolerance: 0.1
    unit: K
    needs: "{file}"
  - <<: *error
    where: file == "milhet2005_C14_C16.csv"
    note: The paper gives no α. This reproduces only for α of about 0.209-0.216, and we chose 0.215; the regressed 0.220 gives 1.66 K.
  # These may have been read off a plot, which adds up to 0.2 K.
  - &supplied {<<: *error, where: table == 1 and binary != "C14 + C15" and binary != "C14 + C16", tolerance: 0.1 + 0.2}
  - {item: "Table 1: average", from: printed, where: table == 1, published: 1.64, calculated: mean(error_K), tolerance: 0.01, unit: K, arithmetic: true}
  - item: "Fig. 1: C14 + C15, mean deviation of the three curves"
    from: every_pressure.points
    where: *fig1
    calculated: mean(abs(deviation))
    tolerance: 2
    unit: K
    figure: fig1
    note: Judged against the 2 K that the text claims.
  - &curves
    item: "Fig. 2: C6 + C16, mean deviation"
    from: scored.points
    where: *fig2
    points: 50
    calculated: mean(abs(deviation))
    tolerance: 2
    unit: K
    figure: fig2
    needs: ghafourian2026_table1_C6_C16.csv
    note: The calculated curves are drawn.
  - {<<: *supplied, where: table == 2}
  - {item: "Table 2: average", from: printed, where: table == 2, published: 1.19, calculated: mean(error_K), tolerance: 0.01, unit: K, arithmetic: true}
  - {<<: *curves, item: "Fig. 3: C2 + C20, mean deviation", where: *fig3, points: 31, figure: fig3, needs: ghafourian2026_table2_C2_C20.csv}
  # The figure shows three of the mixtures in Table 2, and the paper does not count their points.
  - {<<: *curves, item: "Fig. 4: C1 + C17, mean deviation", where: *fig4, points: null, at_least: 9, figure: fig4, needs: ghafourian2026_table2_C1_C17.csv}
  - item: "Conclusion: systems with an error of 2 or more"
    from: printed
    published: 0
    calculated: sum(error_K >= 2)
    tolerance: 0
    arithmetic: true
    note: The paper's own tables print 2.26, 2.30 and 2.11.
  - {item: "Conclusion: errors below 2 K with a light component, on propane + C40", from: light_component, calculated: aad, tolerance: 2, unit: K, other_data: true, figure: propane}
  - {item: "Conclusion: errors below 2 K with a light component, on ethene + C20", from: in_ethene, calculated: aad, tolerance: 2, unit: K, other_data: true}

templates:
  ghafourian2026_table1_C6_C13.csv:
    {columns: [x_n-C13, x_n-C6, P_MPa, T_K], from: "the source that Table 1 cites for C6 + C13", points: 22}
  ghafourian2026_table1_C6_C16.csv:
    {columns: [x_n-C16, x_n-C6, P_MPa, T_K], from: "Fig. 2, and the source that Table 1 cites for C6 + C16", points: 50}
  ghafourian2026_table1_C6_C18.csv:
    {columns: [x_n-C18, x_n-C6, P_MPa, T_K], from: "the source that Table 1 cites for C6 + C18", points: 58}
  ghafourian2026_table1_C2_C16.csv:
    {columns: [x_n-C16, x_ethane, P_MPa, T_K], from: "the source that Table 1 cites for C2 + C16", points: 50}
  ghafourian2026_table1_C2_C20.csv:
    {columns: [x_n-C20, x_ethane, P_MPa, T_K], from: "the source that Table 1 cites for C2 + C20", points: 48}
  ghafourian2026_table1_C3_C34.csv:
    {columns: [x_n-C34, x_propane, P_MPa, T_K], from: "the source that Table 1 cites for C3 + C34", points: 26}
  ghafourian2026_table2_C2_C20.csv:
    {columns: [x_n-C20, x_ethane, P_MPa, T_K], from: "Fig. 3, and the source that Table 2 cites for C2 + C20", points: 31}
  ghafourian2026_table2_C2_C22.csv:
    {columns: [x_n-C22, x_ethane, P_MPa, T_K], from: "the source that Table 2 cites for C2 + C22", points: 30}
  ghafourian2026_table2_C1_C17.csv:
    {columns: [x_n-C17, x_methane, P_MPa, T_K], from: "Fig. 4, and the source that Table 2 cites for C1 + C17", points: 16}
  ghafourian2026_table2_C1_C24.csv:
    {columns: [x_n-C24, x_methane, P_MPa, T_K], from: "the source that Table 2 cites for C1 + C24", points: 76}
  ghafourian2026_table2_C1_C30.csv:
    {columns: [x_n-C30, x_methane, P_MPa, T_K], from: "the source that Table 2 cites for C1 + C30", points: 90}
