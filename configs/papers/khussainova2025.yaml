version: 1
title: "Khussainova et al. 2025: melting and transition temperatures of Kazakh crudes"
description: >-
  The paper takes shares of peak area as mole fractions, applies Kay's rule, and proposes two correlations in ln M.
  The measurements behind those are not printed, so they cannot be refitted; they are tested on pure n-alkanes instead.
figure_size: column

datasets:
  table4: {file: datasets/khussainova2025_table4.csv}
  table5: {file: datasets/khussainova2025_table5.csv}
  means: {file: datasets/khussainova2025_field_means.csv}
  samples: {file: datasets/khussainova2025_samples.csv}
  archive:
    file: datasets/thermoml_pure_fusion.csv
    filter: unit == "K"
  finke: {file: datasets/finke1954_pure.csv}
  binaries:
    file: [datasets/milhet2005_*.csv, datasets/fpe2019_*.csv, datasets/morawski2005_*.csv, datasets/jennings2005_C7_C36.csv]
    filter: P_MPa < 1
  bim_wat: {file: datasets/dasilva2017_wat.csv, fluids: datasets/dasilva2017_fluids.csv}
  broadhurst: {external: broadhurst1962_pure.csv}
  # Columns: fluid, carbon_number, area, peak_min.
  peaks: {external: khussainova2025_peaks.csv}
  # Columns: molar_mass_g_mol, melting_K, transition_K.
  laboratory: {external: khussainova2025_temperatures.csv}

stages:
  areas:
    compute: {from: table5, columns: {from_area: area/13115103.7, difference: concentration - from_area}}
  a3:
    compute: {from: samples, where: fluid == "A-3", join: {table: areas, on: carbon_number}}

  # The samples' tables print no molar masses. Those of field B's table cover every carbon number.
  masses:
    compute: {from: means, where: field == "B", keep: [carbon_number, molar_mass_g_mol]}
  kay:
    compute:
      from: samples
      join: {table: masses, on: carbon_number}
      group_by: [fluid, table]
      summarise: {sum_pct: sum(mole_pct), molar_mass_g_mol: sum(mole_pct*molar_mass_g_mol)/100, normalised_g_mol: sum(mole_pct*molar_mass_g_mol)/sum(mole_pct)}
  by_correlation:
    properties: {from: kay, sets: [nichita, khussainova2025, lira-galeana]}
  temperatures:
    compute:
      from: by_correlation
      group_by: [fluid, sum_pct, molar_mass_g_mol]
      summarise:
        Tm_won_K: sum(Tm_K*(set == "nichita"))
        Tm_eq33_K: sum(Tm_K*(set == "khussainova2025"))
        Tm_lira_galeana_K: sum(Tm_K*(set == "lira-galeana"))
        Ttr_nichita_K: sum(Ttr_K*(set == "nichita"))
        Ttr_eq35_K: sum(Ttr_K*(set == "khussainova2025"))
  equations:
    compute:
      grid: {equation: [30, 31, 32]}
      columns:
        fluid: '"A-3"'
        quantity: if(equation == 30, "molar mass (g/mol)", if(equation == 31, "melting point (K)", "transition temperature (K)"))
        printed: if(equation == 30, 218.43, if(equation == 31, 287.86, 278.69))
  worked:
    compute:
      from: equations
      join: {table: temperatures, on: fluid}
      columns: {ours: 'if(equation == 30, molar_mass_g_mol, if(equation == 31, Tm_won_K, Ttr_nichita_K))', deviation: ours - printed}
      keep: [equation, quantity, printed, ours, deviation]
  # The paper's bands overlap at C10, which is counted in the second. It gives no units: per cent and K are assumed.
  bands:
    compute:
      from: samples
      group_by: fluid
      columns:
        light: sum(mole_pct*(carbon_number < 10))
        C10_15: sum(mole_pct*(carbon_number >= 10 and carbon_number <= 15))
        C16_20: sum(mole_pct*(carbon_number >= 16 and carbon_number <= 20))
        heavy: sum(mole_pct*(carbon_number >= 21))
      summarise:
        wat_eq22_K: max(6.808*light + 0.366*C10_15 + 3.381*C16_20 + 3.028*heavy)
        wat_eq23_K: max(1.1017*C10_15 + 0.075*C16_20 + 1.611*heavy + 213.586)
  equilibrium:
    wat: {fluids: samples, model: khussainova2025}
  wats:
    compute: {from: bands, join: {table: equilibrium, on: fluid}, keep: [fluid, wat_eq22_K, wat_eq23_K, wat_K]}

  averaged:
    compute: {from: samples, group_by: [field, carbon_number], summarise: {averaged_pct: mean(mole_pct)}}
  field_checks:
    compute:
      from: means
      join: {table: averaged, on: [field, carbon_number]}
      group_by: [field, table]
      summarise: {last_carbon: max(carbon_number), sum_pct: sum(mean_pct), largest_difference: max(abs(mean_pct - averaged_pct))}
  peak_shares:
    compute: {from: peaks, group_by: fluid, columns: {share_pct: 100*area/sum(area)}}
  # A share is known only once its sample has all its peaks.
  chromatograms:
    compute:
      from: samples
      join: {table: peak_shares, on: [fluid, carbon_number]}
      group_by: fluid
      columns: {is_whole: count(share_pct) == count(mole_pct)}
  retention:
    compute: {from: peaks, join: {table: table4, on: carbon_number}, where: known(retention_min) and known(peak_min)}

  # One melting point for each n-alkane: the mean of the shipped measurements.
  measured:
    compute: {from: [archive, finke], columns: {T: 'if(from == "archive", value, T_triple_K)'}, group_by: carbon_number, summarise: {measured_K: mean(T)}}
  pure:
    compute: {from: measured, columns: {molar_mass_g_mol: &mass 14.02658*carbon_number + 2.01588}}
  log_melting:
    regress: {from: pure, formula: measured_K = a*ln(molar_mass_g_mol) + b, parameters: &ab {a: 70, b: -100}, cross_validation: k-fold}
  quadratic_melting:
    regress: {from: pure, formula: measured_K = a*ln(molar_mass_g_mol) + b + c*ln(molar_mass_g_mol)^2, parameters: {a: 70, b: -100, c: 0}, cross_validation: k-fold}
  published_melting:
    properties: {from: pure, sets: &sets [won, khussainova2025, lira-galeana]}
  melting_errors:
    compute: {from: published_melting, group_by: set, summarise: {n: count(Tm_K), aad: mean(abs(Tm_K - measured_K)), bias: mean(Tm_K - measured_K)}}
  melting:
    compute:
      from: [melting_errors, log_melting.summary, quadratic_melting.summary]
      columns: {correlation: 'if(known(set), set, if(from == "log_melting.summary", "a ln M + b, refitted", "with c (ln M)², refitted"))'}
      keep: [correlation, n, aad, bias, held_out_aad]
  transitions:
    compute: {from: finke, where: known(T_trans_K), columns: {molar_mass_g_mol: *mass}}
  log_transition:
    regress: {from: transitions, formula: T_trans_K = a*ln(molar_mass_g_mol) + b, parameters: *ab}
  published_transition:
    properties: {from: transitions, sets: [nichita, khussainova2025]}
  transition_errors:
    compute: {from: published_transition, group_by: set, summarise: {n: count(Ttr_K), aad: mean(abs(Ttr_K - T_trans_K)), bias: mean(Ttr_K - T_trans_K)}}
  handbook:
    properties: {from: broadhurst, sets: *sets}
  handbook_errors:
    compute: {from: handbook, group_by: set, summarise: {n: count(Tm_K), aad: mean(abs(Tm_K - T_fus_K))}}
  span:
    compute: {grid: {molar_mass_g_mol: {from: 80, to: 710, points: 64}}}
  lines:
    properties: {from: span, sets: *sets}

  # The same forms inside the model, regressed on WATs. Won's own form is regressed too, so that both have had a fit.
  in_model:
    rank:
      data: [binaries, bim_wat]
      cross_validation: leave-one-source-out
      starts: 1
      models:
        Won: {model: won1986}
        equations 33 and 35: {model: khussainova2025}
        equations 33 and 35, regressed:
          model:
            preset: khussainova2025
            formulas:
              melting_temperature: a*ln(M) + b
              transition_temperature: c*ln(M) + d
              melting_enthalpy: 4.184*M*melting_temperature*if(M > 282, 0.1186, 0.1777)
              transition_enthalpy: 4.184*M*transition_temperature*if(M > 282, 0.0577, 0)
            parameters: &printed {a: 71.415, b: -109.311, c: 80.833, d: -166.673}
          parameters: *printed
        a ln M + b in Won's model, regressed:
          model: {preset: won1986, formulas: {melting_temperature: a*ln(M) + b, melting_enthalpy: &won 0.1426*4.184*M*melting_temperature}, parameters: *ab}
          parameters: *ab
        Won's form, regressed:
          model: {preset: won1986, formulas: {melting_temperature: a + b*M - c/M, melting_enthalpy: *won}, parameters: &abc {a: 374.5, b: 0.02617, c: 20172}}
          parameters: *abc

  equation33:
    regress: {from: laboratory, where: known(melting_K), formula: melting_K = a*ln(molar_mass_g_mol) + b, parameters: *ab}
  equation35:
    regress: {from: laboratory, where: known(transition_K), formula: transition_K = a*ln(molar_mass_g_mol) + b, parameters: *ab, plot: true}

tables:
  worked: "Equations 30-32: the worked example for sample A-3, as printed and ours"
  wats: WAT by equations 22 and 23, and by the `khussainova2025` preset with every peak taken as an n-alkane
  areas: "Table V: each concentration against its area over the stated total"
  field_checks: Each field's table against the mean of its samples
  temperatures: Kay's rule and each correlation, for the 15 samples as printed
  log_melting: "Tm = a ln M + b, refitted on those"
  log_transition: "Ttr = a ln M + b, refitted on those"
  transition_errors: Deviations in K from Finke's transition temperatures, C9-C15
  melting: Deviations in K from the measured melting points of n-alkanes, C6-C50
  handbook_errors: Deviations in K from Broadhurst's melting points
  in_model: Each correlation inside the model, on measured WATs of n-alkanes, with each source held out
  in_model.parameters: The coefficients that were regressed on those WATs

figures:
  retention_times:
    title: "Table IV and Fig. 1: retention times"
    x: Carbon number
    y: Retention time (min)
    layers:
      - {from: table4, x: carbon_number, y: retention_min, style: line, label: Table IV}
      - {from: peaks, x: carbon_number, y: peak_min, label: supplied peaks}
  peak_areas:
    title: "Figs. 2-16: the supplied chromatograms"
    x: Carbon number
    y: Share of peak area (%)
    legend: Sample
    layers:
      - {from: chromatograms, where: known(share_pct), x: carbon_number, y: mole_pct, by: fluid, style: line, label: printed}
      - {from: peak_shares, x: carbon_number, y: share_pct, by: fluid, label: supplied}
  compositions:
    title: "Figs. 17-21: mean composition of each field"
    x: Carbon number
    y: Share of peak area (%)
    legend: Field
    layers:
      - {from: means, x: carbon_number, y: mean_pct, by: field, style: line}
      - {from: means, x: carbon_number, y: mean_pct, by: field}
  transition:
    title: "Fig. 22: the laboratory's transition temperatures"
    x: Molar mass (g/mol)
    y: Temperature (K)
    layers:
      - {from: equation35.curve, x: molar_mass_g_mol, y: 80.8333681767*ln(molar_mass_g_mol) - 166.6728533726, style: line, label: equation 35}
      - {from: equation35.curve, x: molar_mass_g_mol, y: calculated, y_band: [low, high], style: dashed, label: refitted}
      - {from: laboratory, x: molar_mass_g_mol, y: transition_K, label: measured}
  melting:
    title: "Fig. 23: melting points of n-alkanes"
    x: Molar mass (g/mol)
    y: Melting point (K)
    layers:
      - {from: lines, x: molar_mass_g_mol, y: Tm_K, by: set, style: line}
      - {from: log_melting.curve, x: molar_mass_g_mol, y: calculated, y_band: [low, high], style: dashed, label: "a ln M + b, refitted"}
      - {from: pure, x: molar_mass_g_mol, y: measured_K, label: measured}
      - {from: laboratory, x: molar_mass_g_mol, y: melting_K, label: the paper's laboratory}

claims:
  - {item: "Tables I-III: models reviewed, and instruments", note: "They describe, and hold no result to calculate."}
  - {item: "Table IV and Fig. 1: retention times, largest offset of the peaks", from: retention, at_least: 10, calculated: max(abs(peak_min - retention_min)), tolerance: 0.25, unit: min, figure: retention_times}
  # A peak that is read off a chromatogram gives its share to about 0.5 %.
  - {item: "Figs. 2-16: chromatograms, largest difference from the printed shares", from: chromatograms, where: is_whole, points: 432, calculated: max(abs(share_pct - mole_pct)), tolerance: 0.5, unit: "%", figure: peak_areas}
  - {item: "Equation 25: share of C5 in A-3", from: areas, where: carbon_number == 5, published: 1.1, calculated: 100*from_area, tolerance: 0.05, unit: "%", arithmetic: true}
  - item: "Table V: sum of the areas"
    from: areas
    published: 13115103.7
    calculated: sum(area)
    tolerance: 1
    arithmetic: true
    if_differs: The areas printed from C30 on do not belong to their rows.
  - &shares {item: "Table V, C5-C29: largest difference of a share from its area", from: areas, where: carbon_number < 30, calculated: max(abs(difference)), tolerance: 0.0005, arithmetic: true}
  - <<: *shares
    item: "Table V, C30-C33: largest difference of a share from its area"
    where: carbon_number >= 30
    if_differs: From C31 on, each area gives the share of the row above it. The shares agree with Table VII, so the areas are shifted.
  - {item: "Table V against Table VII: largest difference of a share", from: a3, calculated: max(abs(100*concentration - mole_pct)), tolerance: 0.051, unit: "%", arithmetic: true}
  - &a3 {item: "Equation 30: molar mass of A-3 by Kay's rule", from: temperatures, where: fluid == "A-3", published: 218.43, calculated: molar_mass_g_mol, tolerance: 0.01, unit: g/mol}
  - {<<: *a3, item: "Equation 31: melting point of A-3 by Won", published: 287.86, calculated: Tm_won_K, unit: K}
  - {<<: *a3, item: "Equation 32: transition temperature of A-3 by Nichita", published: 278.69, calculated: Ttr_nichita_K, unit: K}
  - {item: "Table {table}: sum of sample {fluid}", from: kay, published: 100, calculated: sum_pct, tolerance: 0.02, unit: "%", arithmetic: true, if_differs: The printed column does not sum to 100 %.}
  - item: "Table {table}: sum of field {field}"
    from: field_checks
    published: 100
    calculated: sum_pct
    tolerance: 0.02
    unit: "%"
    arithmetic: true
    if_differs: "The table stops at C{last_carbon}, and its samples go on."
  - item: "Table {table}: field {field}, largest difference from the mean of its samples"
    from: field_checks
    calculated: largest_difference
    tolerance: 0.002
    unit: "%"
    arithmetic: true
    if_differs: The table sums to 100 %, and two of its samples to 105 %.
  - {item: "Figs. 17-21: compositions of the fields, mean of their sums", from: field_checks, calculated: mean(sum_pct), unit: "%", arithmetic: true, figure: compositions, note: Redrawn from the tables.}
  # The paper has five sets of experiments. Reading them to 0.3 K moves a slope by about 2 K, and an intercept by 2 K × ln M.
  - &slope {item: "Equation 33: slope", from: equation33.summary, at_least: 5, published: 71.415211139, calculated: equation33.a, tolerance: 2, unit: K}
  - {<<: *slope, item: "Equation 33: intercept", published: -109.3111576707, calculated: equation33.b, tolerance: 11}
  - &fig22 {<<: *slope, item: "Equation 35 and Fig. 22: slope", from: equation35.summary, published: 80.8333681767, calculated: equation35.a, figure: transition}
  - {<<: *fig22, item: "Equation 35 and Fig. 22: intercept", published: -166.6728533726, calculated: equation35.b, tolerance: 11}
  - item: "Fig. 23: equation 33 is closer than Won's; the excess of its mean deviation"
    from: melting_errors
    calculated: if(sum(aad*(set == "khussainova2025")) > sum(aad*(set == "won")), sum(aad*(set == "khussainova2025")) - sum(aad*(set == "won")), 0)
    tolerance: 0
    unit: K
    figure: melting
    other_data: true
    if_differs: On measured melting points of n-alkanes, Won's correlation is the closer one.
  - &in_model
    item: "Conclusion: inside the model, equations 33 and 35 give closer WATs than Won's; 1 if so"
    from: in_model
    published: 1
    calculated: sum(aad*(model == "equations 33 and 35")) < sum(aad*(model == "Won"))
    tolerance: 0
    other_data: true
  - <<: *in_model
    item: "Conclusion: regressed on those WATs, they are closer than Won's by more than the error, with sources held out; 1 if so"
    calculated: sum(rank == 1 and model == "equations 33 and 35, regressed")*sum(model == "Won" and verdict == "worse than the best")

templates:
  broadhurst1962_pure.csv:
    {columns: [carbon_number, T_fus_K, dH_fus_kJ_mol, T_trans_K, dH_trans_kJ_mol], from: "Broadhurst, J. Res. NBS 66A (1962) 241",
     note: "One row for each n-alkane."}
  khussainova2025_peaks.csv:
    {columns: [fluid, carbon_number, area, peak_min], from: "the chromatograms, Figs. 2-16",
     note: "One row for each peak of each sample, such as A-3."}
  khussainova2025_temperatures.csv:
    {columns: [molar_mass_g_mol, melting_K, transition_K], from: "Figs. 22 and 23",
     note: "One row for each sample."}
