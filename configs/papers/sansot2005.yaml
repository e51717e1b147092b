version: 1
title: "Sansot et al. 2005: Peng-Robinson with a Wilson solid, and the correlation for ξ"
description: >-
  None of the paper's fluids is printed. Its correlation is regressed again from Table 2, its two procedures are run on
  the mixtures that waxfit ships, and its kinds of figure are drawn for reconstructed fluids. Pan's kij are not
  available, so methane has k = 0.0289 + 1.633e-4 M and other hydrocarbons zero.
model: sansot2005
figure_size: column

datasets:
  table1: {file: datasets/sansot2005_table1.csv}
  table2: {file: datasets/sansot2005_table2.csv}
  table3: {file: datasets/sansot2005_table3.csv}
  mixtures: {file: datasets/sansot2005_reconstructed_mixtures.csv, reconstructed: true}
  diesel: {file: datasets/sansot2005_reconstructed_diesel.csv, reconstructed: true}
  bim: {file: datasets/dasilva2017_fluids.csv}
  bim_wat: {file: datasets/dasilva2017_wat.csv, fluids: bim}
  bim_curve: {file: datasets/dasilva2017_curve.csv, fluids: bim}
  binaries: {file: [datasets/milhet2005_*.csv, datasets/fpe2019_*.csv], filter: solute_fraction > 0 and solute_fraction < 1}
  with_gas: {file: [datasets/gregorowicz2006_*.csv, datasets/floter1997_C1_C24.csv]}
  # The paper's own fluids, under its names (1-SM, 4-F, ...). The points are WATs, solid amounts and solid compositions.
  own_fluids: {external: sansot2005_fluids.csv}
  own_reference: {external: sansot2005_reference_wat.csv, fluids: own_fluids, threshold_mass_pct: 0}
  own_points: {external: sansot2005_points.csv, fluids: own_fluids, threshold_mass_pct: 0}

stages:
  # The correlation, from Table 2. Nb counts each whole range.
  widths:
    compute: {from: table2, columns: {Nb: heaviest - lightest + 1}}
  correlation:
    regress: &line {from: widths, where: Nb < 80, formula: xi_published = a*(Nb - 1), parameters: {a: 0.003}}
  all_rows:
    regress: {<<: *line, where: Nb > 0}
  narrower_rows:
    regress: {<<: *line, where: Nb < 60}
  measured_rows:
    regress: {<<: *line, where: Nb < 17}
  from_C11:
    regress: {<<: *line, formula: "xi_published = a*(Nb - if(lightest < 11, 11 - lightest, 0) - 1)"}

  # Procedure 1: ξ fitted to each mixture's WAT at 1 atm. Procedure 2: ξ from a correlation, the paper's or our refit.
  xi:
    fit: &tune
      data: [bim_wat, binaries]
      where: P_MPa < 1
      parameters: {xi: {start: 0.02, bounds: [-0.05, 0.3], per_group: true}}
      group_by: [system, formers]
      by: system
      starts: 3
  refit:
    fit:
      data: [bim_wat, binaries]
      where: P_MPa < 1
      model: &linear {preset: sansot2005, formulas: {xi: a*(formers - 1)}, parameters: {a: 0.003}}
      parameters: &slope {a: {start: 0.003, bounds: [-0.005, 0.05]}}
      by: system
      starts: 1
  forms:
    rank:
      data: [bim_wat, binaries]
      where: P_MPa < 1
      starts: 1
      models:
        published: {model: sansot2005}
        linear: {model: *linear, parameters: *slope}
        power:
          model: {preset: sansot2005, formulas: {xi: a*(formers - 1)^b}, parameters: {a: 0.003, b: 1}}
          parameters: {a: {start: 0.003, bounds: [-0.09, 0.05]}, b: {start: 1, bounds: [-3, 3]}}
  fitted_xi:
    validate: &ours {data: [bim_wat, bim_curve, binaries], model: xi, by: system}
  published_correlation:
    validate: {<<: *ours, model: sansot2005}
  refitted_correlation:
    validate: {<<: *ours, model: refit}
  procedures:
    compute:
      from: [fitted_xi, published_correlation, refitted_correlation]
      group_by: [system, unit]
      summarise:
        n: max(n)
        fitted_xi: sum(aad*(from == "fitted_xi"))
        published_correlation: sum(aad*(from == "published_correlation"))
        refitted_correlation: sum(aad*(from == "refitted_correlation"))
        failed: sum(failed + out_of_range)

  live_binaries:
    validate: {data: with_gas, by: system}
  compressed_binaries:
    validate: {data: binaries, where: P_MPa > 1, by: system}

  # The paper's kinds of figure, on reconstructed fluids.
  table2_lines:
    wat:
      fluids: mixtures
      where: &live fluid != "8-SM"
      set: {xi: 'if(fluid == "1-SM", 0.0415, if(fluid == "2-SM", 0.043, 0.028))'}
      P_MPa: &pressures {from: 0.1, to: 50, points: 51}
  predicted_lines:
    wat: {fluids: mixtures, where: *live, P_MPa: *pressures}
  phase_diagram:
    envelope: {fluids: mixtures, where: fluid == "2-SM", P_MPa: *pressures, T_K: {from: 280, to: 420, points: 15}, plot: true}
  compressed:
    regress: {from: predicted_lines, where: fluid == "2-SM" and P_MPa > 20, formula: wat_K = T0 + slope*(P_MPa - 35)/10, parameters: {T0: 290, slope: 2}}
  diesel_line:
    wat: {fluids: diesel, P_MPa: {from: 0.1, to: 100, points: 21}}
  solid_8sm:
    curve: {fluids: mixtures, where: fluid == "8-SM", T_K: [293.15, 303.15], P_MPa: {from: 0.1, to: 100, points: 41}}
  solid_diesel:
    curve: {fluids: diesel, T_K: [263.15, 273.15], P_MPa: {from: 0.1, to: 50, points: 21}}

  # The paper's own fluids, where they are supplied.
  own_xi:
    fit: {<<: *tune, data: own_reference, where: P_MPa > 0, group_by: fluid, by: fluid}
  own_fitted:
    validate: {data: own_points, where: quantity == "wat", model: own_xi, by: fluid}
  own_predicted:
    validate: {data: own_points, by: [fluid, quantity]}
  # A fluid without a reference WAT has no fitted ξ.
  own_with_xi:
    compute: {from: own_fitted.points, join: {table: own_xi.groups, on: fluid}, where: known(xi), keep: [fluid, P_MPa, measured, calculated, deviation, reason]}
  own_reference_predicted:
    validate: {data: own_reference, by: fluid}
  table2_refitted:
    compute:
      from: widths
      join: {table: own_xi.groups, on: fluid}
      columns: {remark: 'if(xi.at_bound, "The fit ended on its bound, so no ξ reaches this WAT.", "")'}
  table2_beside:
    compute: {from: table2_refitted, keep: [fluid, Nb, xi_published, xi, xi.at_bound]}
  own_slope:
    regress: {from: table2_refitted, where: known(xi) and Nb < 80, formula: xi = a*(Nb - 1), parameters: {a: 0.003}}
  choices:
    compute:
      from: [correlation, all_rows, narrower_rows, measured_rows, from_C11, own_slope]
      where: known(value)
      columns:
        rows: >-
          if(from == "correlation", "all but 18-SM", if(from == "all_rows", "all 18", if(from == "narrower_rows", "all but 17-SM and 18-SM",
          if(from == "measured_rows", "the 8 measured mixtures", if(from == "from_C11", "all but 18-SM, with Nb counted from C11",
          "the supplied fluids but 18-SM, with ξ refitted")))))
      keep: [rows, value, std_error, low, high]
  own_wats:
    wat: {fluids: own_fluids, threshold_mass_pct: 0}
  table3_recalculated:
    compute:
      from: table3
      join: {table: own_wats, on: fluid}
      columns: {our_deviation_K: abs(wat_K - experimental_K)}
      keep: [fluid, experimental_K, predicted_K, deviation_K, wat_K, our_deviation_K, reason]

tables:
  table3_recalculated: "Table 3: the measured WAT, the paper's prediction, and ours (wat_K) for each fluid that is supplied"
  table2_beside: "Table 2: the printed ξ, and ours for each fluid that is supplied"
  choices: The slope a depends on the rows of Table 2 that are chosen
  xi.groups: ξ fitted to each shipped mixture at 1 atm, and the deviation that is left, in K
  forms: ξ = a (Nb − 1) and a (Nb − 1)^b, regressed on the shipped WATs at 1 atm
  forms.parameters: Their coefficients
  procedures: Mean deviation by each procedure, at all pressures and on the wax curves

figures:
  wat_mixtures:
    title: "Figs. 1 and 6: WAT of the live mixtures"
    x: Pressure (MPa)
    y: WAT (K)
    layers:
      - {from: table2_lines, x: P_MPa, y: wat_K, by: fluid, style: line, label: ξ of Table 2}
      - {from: predicted_lines, x: P_MPa, y: wat_K, by: fluid, style: dashed, label: ξ from the correlation}
      - {from: own_fitted.points, where: &sm fluid == "1-SM" or fluid == "2-SM" or fluid == "3-SM", x: P_MPa, y: measured, by: fluid, label: measured}
      - {from: own_reference_predicted.points, where: *sm, x: P_MPa, y: measured, by: fluid, label: reference}
  wat_diesel:
    title: "Figs. 2 and 8: WAT of the diesel 4-F"
    x: Pressure (MPa)
    y: WAT (K)
    layers:
      - {from: diesel_line, x: P_MPa, y: wat_K, style: line, label: ξ from the correlation}
      - {from: own_fitted.points, where: &diesel fluid == "4-F", x: P_MPa, y: measured, label: measured}
      - {from: own_reference_predicted.points, where: *diesel, x: P_MPa, y: measured, label: reference}
  wat_own:
    title: "Figs. 3, 4, 7 and 9: WAT of the supplied fluids"
    x: Pressure (MPa)
    y: WAT (K)
    layers:
      - {from: own_fitted.points, x: P_MPa, y: calculated, by: fluid, style: line, label: ξ fitted}
      - {from: own_predicted.points, where: quantity == "wat", x: P_MPa, y: calculated, by: fluid, style: dashed, label: ξ from the correlation}
      - {from: own_fitted.points, x: P_MPa, y: measured, by: fluid, label: measured}
      - {from: own_reference_predicted.points, where: fluid == "5-CO" or fluid == "6-CG" or fluid == "7-CG", x: P_MPa, y: measured, by: fluid, label: reference}
  fig5:
    title: "Fig. 5: ξ against the number of paraffins"
    x: Number of paraffins, Nb
    y: ξ
    layers:
      - {from: correlation.curve, x: Nb, y: calculated, y_band: [low, high], style: line, label: "fit, 95 % band"}
      - {from: all_rows.curve, x: Nb, y: calculated, style: dashed, label: fit to all 18 rows}
      - {from: widths, where: Nb < 80, x: Nb, y: xi_published, label: Table 2}
      - {from: widths, where: Nb >= 80, x: Nb, y: xi_published, label: 18-SM}
      - {from: xi.groups, where: not xi.at_bound, x: formers, y: xi, label: shipped mixtures}
      - {from: own_slope.curve, x: Nb, y: calculated, style: dotted, label: fit to the supplied fluids}
      - {from: table2_refitted, where: not xi.at_bound, x: Nb, y: xi, label: supplied fluids}
  solid:
    title: "Figs. 10 and 11: solid against pressure"
    x: Pressure (MPa)
    y: Solid (mass %)
    legend: Fluid, T (K)
    layers:
      - {from: solid_8sm, x: P_MPa, y: solid_mass_pct, by: [fluid, T_K], style: line}
      - {from: solid_diesel, x: P_MPa, y: solid_mass_pct, by: [fluid, T_K], style: line}
      - {from: own_predicted.points, where: quantity == "solid", x: P_MPa, y: calculated, by: [fluid, T_K], style: dashed, label: supplied fluid}
      - {from: own_predicted.points, where: quantity == "solid", x: P_MPa, y: measured, by: [fluid, T_K], label: measured}
  composition:
    title: "Figs. 12 and 13: the solid of 4-F at 263.15 K"
    x: Carbon number
    y: Mass % of the solid
    legend: Pressure (MPa)
    layers:
      - {from: solid_diesel.composition, where: &ends T_K < 270 and (P_MPa < 1 or P_MPa == 50) and carbon_number > 10, x: carbon_number, y: solid_mass_pct, by: P_MPa, style: line}
      - {from: own_predicted.points, where: &wax phase == "solid" and fluid == "4-F", x: carbon_number, y: calculated, by: P_MPa, split: T_K, style: dashed, label: supplied fluid}
      - {from: own_predicted.points, where: *wax, x: carbon_number, y: measured, by: P_MPa, label: measured}

claims:
  - {item: "Table 1: number of systems", from: table1, published: 8, calculated: count(fluid), tolerance: 0, arithmetic: true, if_differs: "The text says eight, and the table lists seven. The eighth may be 8-SM."}
  - {item: "Figs. 1 and 6: calculated curves of 1-SM, 2-SM and 3-SM", from: predicted_lines, figure: wat_mixtures}
  # The paper does not count its points, so each curve needs three.
  - &fitted {item: "Fig. 1: mean deviation, 1-SM to 3-SM", from: own_with_xi, where: *sm, covers: {fluid: [1-SM, 2-SM, 3-SM]}, at_least: 9, calculated: mean(abs(deviation)), tolerance: 1.6, unit: K, figure: wat_own}
  - {item: "Text: rise of the WAT above the bubble point", published: 2, calculated: compressed.slope, unit: K per 10 MPa, figure: phase_diagram, note: For 2-SM.}
  - {item: "Figs. 2 and 8: calculated curve of 4-F", from: diesel_line, figure: wat_diesel}
  - {<<: *fitted, item: "Fig. 2: mean deviation, 4-F", where: *diesel, covers: {}, at_least: 3}
  - {<<: *fitted, item: "Fig. 3: mean deviation, 5-CO", where: fluid == "5-CO", covers: {}, at_least: 3}
  - {<<: *fitted, item: "Fig. 4: mean deviation, 6-CG and 7-CG", where: fluid == "6-CG" or fluid == "7-CG", covers: &gases {fluid: [6-CG, 7-CG]}, at_least: 6}
  - item: "Text: largest deviation with ξ fitted"
    from: own_with_xi
    covers: &all {fluid: [1-SM, 2-SM, 3-SM, 4-F, 5-CO, 6-CG, 7-CG]}
    at_least: 21
    calculated: max(abs(deviation))
    tolerance: 3.5 + 0.3
    unit: K
    note: The paper says 3.5 K, and 0.3 K is allowed for reading its plots.
  # A tenth of ξ is allowed, since it is refitted to a WAT that was read off a plot.
  - {item: "Table 2: ξ of {fluid}", from: table2_refitted, published: xi_published, calculated: xi, tolerance: 0.005 + 0.1*xi_published, note: "{remark}"}
  - {item: "Text: fewest paraffins in Table 2", from: widths, published: 7, calculated: min(Nb), tolerance: 0, arithmetic: true}
  - {item: "Text: most paraffins in Table 2", from: widths, published: 83, calculated: max(Nb), tolerance: 0, arithmetic: true}
  - item: "Fig. 5: the slope a on all 18 rows of Table 2"
    published: 3.537e-3
    calculated: all_rows.a
    tolerance: 1e-6
    figure: fig5
    if_differs: The widest mixture lies far below the line.
  - item: "Equation 13: the slope a"
    published: 3.537e-3
    calculated: correlation.a
    tolerance: 1e-6
    figure: fig5
    note: Only if 18-SM is left out and Nb counts each whole range. The paper says neither.
  - {item: "Equation 13: the slope from the supplied fluids, with ξ refitted", from: own_slope.summary, points: 17, published: 3.537e-3, calculated: own_slope.a, tolerance: 3.5e-4, figure: fig5}
  - item: "Equation 13: neither a slope nor a power that is regressed on the shipped WATs has a lower AICc; 1 if so"
    from: forms
    published: 1
    calculated: sum(aicc*(model == "published")) <= min(aicc)
    tolerance: 0
    other_data: true
    note: These mixtures hardly determine either.
  - {item: "Table 3: predicted WAT of {fluid}", from: table3_recalculated, published: predicted_K, calculated: wat_K, tolerance: 0.5, unit: K}
  - {item: "Table 3: mean deviation", from: table3, published: 1.1, calculated: mean(abs(predicted_K - experimental_K)), tolerance: 0.05, unit: K, arithmetic: true}
  - {item: "Table 3: largest deviation", from: table3, published: 2.65, calculated: max(abs(predicted_K - experimental_K)), tolerance: 0.005, unit: K, arithmetic: true}
  - &predicted {<<: *fitted, item: "Fig. 6: mean deviation, 1-SM to 3-SM", from: own_predicted.points, where: quantity == "wat" and (fluid == "1-SM" or fluid == "2-SM" or fluid == "3-SM")}
  - {<<: *predicted, item: "Fig. 7: mean deviation, 6-CG and 7-CG", where: quantity == "wat" and (fluid == "6-CG" or fluid == "7-CG"), covers: *gases, at_least: 6}
  - &one {<<: *predicted, item: "Fig. 8: mean deviation, 4-F", where: quantity == "wat" and fluid == "4-F", covers: {}, at_least: 3}
  - {<<: *one, item: "Fig. 9: mean deviation, 5-CO", where: quantity == "wat" and fluid == "5-CO"}
  - {<<: *predicted, item: "Text: mean deviation of the predictions under pressure", where: quantity == "wat", covers: *all, at_least: 21}
  - {item: "Figs. 10 and 11: calculated solid against pressure", from: solid_8sm, figure: solid, note: The temperatures are ours.}
  - &amount {<<: *one, item: "Fig. 10: mean deviation, solid of 8-SM", where: quantity == "solid" and fluid == "8-SM", tolerance: 1, unit: mass %, figure: solid}
  - {<<: *amount, item: "Fig. 11: mean deviation, solid of 4-F", where: quantity == "solid" and fluid == "4-F"}
  - {item: "Figs. 12 and 13: calculated composition of the solid", from: solid_diesel, figure: composition, note: The temperature is ours.}
  - {<<: *amount, item: "Fig. 12: mean deviation, solid composition at 0.1 MPa", where: phase == "solid" and fluid == "4-F" and P_MPa < 1, figure: composition}
  - {<<: *amount, item: "Fig. 13: mean deviation, solid composition at 50 MPa", where: phase == "solid" and fluid == "4-F" and P_MPa > 1, figure: composition}
  - &conclusion {item: "Conclusion: WATs under pressure within 1.6 K, on {system}", from: live_binaries, calculated: aad, tolerance: 1.6, unit: K, other_data: true, note: "Pan's kij are not available."}
  - {<<: *conclusion, from: compressed_binaries, note: ""}

templates:
  sansot2005_fluids.csv:
    {columns: [fluid, component, mole_pct], from: "the sources that Tables 1-3 cite",
     note: "One row for each component, under the names of those tables, such as 1-SM and 4-F."}
  sansot2005_reference_wat.csv:
    {columns: [fluid, P_MPa, T_K], from: "Table 3, and the sources that Table 2 cites",
     note: "One row for each fluid: its atmospheric WAT."}
  sansot2005_points.csv:
    {columns: [fluid, P_MPa, T_K, solid_mass_pct, phase, component, phase_mass_pct], from: "the points of Figs. 1-4 and 6-13",
     note: "A row with only its conditions is a WAT. Otherwise it has either the solid, or a phase with a component and its share."}
