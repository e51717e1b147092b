version: 1
title: "Provost et al. 1998: C26 and C28 in heptane, by Margules and NRTL"
description: >-
  The paper's measurements are only in its figures, so its curves are calculated from the published parameters, and its
  regression is repeated on every solubility set that waxfit ships. The β″ solid's Margules parameters are not printed;
  they default to those that match predictive UNIQUAC. The pure crystals would then win at 303 K, so Table 4 is calculated with β″ alone, as in the paper.
figure_size: column

datasets:
  table1: {file: datasets/provost1998_table1.csv}
  table2: {file: datasets/provost1998_table2.csv}
  table3: {file: datasets/provost1998_table3.csv}
  table4: {file: datasets/provost1998_table4.csv}
  # Columns: component, measured_Tm_K.
  calorimetry: {external: provost1998_pure.csv}
  heptane: {external: [provost1998_C26.csv, heptane_C28.csv]}
  equimolar_points: {external: provost1998_equimolar.csv}
  # The feed in x_ columns, T_K, phase, component and phase_mole_pct.
  ternary_points: {external: provost1998_ternary.csv}
  # The other shipped binaries form solid solutions, and so are not solubilities of a pure solid.
  shipped:
    file:
      - datasets/jennings2005_*.csv
      - datasets/morawski2005_*.csv
      - datasets/jced20*.csv
      - datasets/jct2012_*.csv
      - datasets/tca2006_*.csv
      - datasets/gregorowicz2006_C3_C40.csv
    filter: solute_fraction > 0 and solute_fraction < 1
  pure: {moles: {n-C26: {n-C26: 1}, n-C28: {n-C28: 1}}}
  equimolar: {moles: {equimolar: {n-C26: 1, n-C28: 1}}}
  blends:
    moles:
      "0": {n-C26: 1}
      "0.02": {n-C26: 98, n-C28: 2}
      "0.05": {n-C26: 95, n-C28: 5}
      "0.1": {n-C26: 9, n-C28: 1}
      "0.15": {n-C26: 85, n-C28: 15}
      "0.2": {n-C26: 8, n-C28: 2}
      "0.3": {n-C26: 7, n-C28: 3}
      "0.4": {n-C26: 6, n-C28: 4}
      "0.5": {n-C26: 5, n-C28: 5}
      "0.6": {n-C26: 4, n-C28: 6}
      "0.7": {n-C26: 3, n-C28: 7}
      "0.8": {n-C26: 2, n-C28: 8}
      "0.9": {n-C26: 1, n-C28: 9}
      "1": {n-C28: 1}

stages:
  gibbs:
    fusion: {components: [n-C26, n-C28], model: provost1998-nrtl, T_K: {from: 285, to: 335, points: 51}}
  pure_properties:
    compute: {from: table1, join: {table: calorimetry, on: component}}

  # The published parameters.
  lines_margules:
    solubility: &lines {solutes: pure, solvent: heptane, fraction: {from: 0.02, to: 1, points: 60, log: true}, model: provost1998-margules}
  lines_nrtl:
    solubility: {<<: *lines, model: provost1998-nrtl}
  equimolar_margules:
    solubility: {<<: *lines, solutes: equimolar, model: &margules_beta_alone {preset: provost1998-margules, solids: [margules]}}
  equimolar_nrtl:
    solubility: {<<: *lines, solutes: equimolar, model: &beta_alone {preset: provost1998-nrtl, solids: [margules]}}
  equimolar_stable:
    solubility: {<<: *lines, solutes: equimolar, model: provost1998-nrtl}
  isotherm_margules:
    solubility: {solutes: blends, solvent: heptane, T_K: 303.15, model: provost1998-margules}
  isotherm_nrtl:
    solubility: {solutes: blends, solvent: heptane, T_K: 303.15, model: provost1998-nrtl}
  isotherm_beta:
    solubility: {solutes: blends, solvent: heptane, T_K: 303.15, model: *beta_alone}
  isotherm_ideal:
    solubility: {solutes: blends, solvent: heptane, T_K: 303.15, model: {preset: provost1998-nrtl, parameters: {solid_a: 0, solid_b: 0}}}
  triangle:
    diagram: {components: [n-C26, n-C28, heptane], T_K: 303.15, data: ternary_points, model: provost1998-nrtl}
  triangle_beta:
    diagram: {components: [n-C26, n-C28, heptane], T_K: 303.15, data: ternary_points, model: *beta_alone}
  isotherm_liquid:
    compute:
      from: [isotherm_margules.composition, isotherm_nrtl.composition, isotherm_beta.composition, isotherm_ideal.composition]
      columns:
        liquid: >-
          if(from == "isotherm_margules.composition", "Redlich-Kister", if(from == "isotherm_nrtl.composition", "NRTL",
          if(from == "isotherm_beta.composition", "NRTL, β″ alone", "NRTL, ideal β″")))
      group_by: [liquid, fluid]
      summarise:
        x_C26: sum(liquid_mole_fraction*(component == "n-C26"))
        x_C28: sum(liquid_mole_fraction*(component == "n-C28"))
        solid_C28: sum(solid_mole_fraction*(component == "n-C28"))

  # The published parameters against measurements, where they are supplied.
  margules:
    validate: {data: heptane, model: provost1998-margules, by: system}
  nrtl:
    validate: {data: heptane, model: provost1998-nrtl, by: system}
  activities:
    validate: {data: heptane, model: provost1998-nrtl, residual: activity, by: system}
  equimolar_scored:
    validate: {data: equimolar_points, model: *beta_alone}
  ternary_margules:
    validate: {data: ternary_points, model: *margules_beta_alone}
  ternary_nrtl:
    validate: {data: ternary_points, model: *beta_alone}
  ternary_errors:
    compute:
      from: [ternary_margules.points, ternary_nrtl.points]
      where: &in_liquid phase == "liquid" and unit == "mol %" and measured > 0
      columns: {liquid: 'if(from == "ternary_nrtl.points", "nrtl", "margules")'}
      group_by: [liquid, carbon_number]
      summarise: {n: count(measured), error_pct: 100*mean(abs(deviation)/measured), failed: sum(status != "ok")}
  ternary_printed:
    compute: {from: table4, columns: {carbon_number: 'if(component == "n-C7", 7, if(component == "n-C26", 26, 28))'}}
  ternary:
    compute: {from: ternary_printed, join: {table: ternary_errors, on: [liquid, carbon_number]}, keep: [component, liquid, published_pct, n, error_pct, failed]}
  # One row for each tie line. A share that was not supplied is empty.
  ternary_measured:
    compute:
      from: ternary_nrtl.points
      where: unit == "mol %"
      group_by: [feed, T_K]
      columns:
        liquid_26: phase == "liquid" and carbon_number == 26
        liquid_28: phase == "liquid" and carbon_number == 28
        solid_28: phase == "solid" and (carbon_number == 26 or carbon_number == 28)
      summarise:
        x_C26: sum(measured*liquid_26)/sum(liquid_26)/100
        x_C28: sum(measured*liquid_28)/sum(liquid_28)/100
        solid_C28: sum(if(carbon_number == 28, measured, 100 - measured)*solid_28)/sum(solid_28)/100
  both_liquids:
    compute: {from: [margules, nrtl], columns: {liquid: from}}
  deviations:
    compute: {from: table3, join: {table: both_liquids, on: [system, liquid]}, keep: [system, liquid, published_K, unit, n, aad, bias, failed, out_of_range]}

  # The paper's regression, by activity coefficient and by temperature, on its own systems.
  heptane_margules_activity:
    fit: &heptane
      data: heptane
      model: provost1998-margules
      residual: activity
      parameters: &margules
        margules_a: {start: 0, bounds: [-20000, 20000], per_group: true}
        margules_b: {start: 0, bounds: [-20000, 20000], per_group: true}
      group_by: system
      by: system
      starts: 1
  heptane_margules:
    fit: {<<: *heptane, residual: temperature}
  heptane_nrtl_activity:
    fit: &heptane_nrtl
      <<: *heptane
      model: provost1998-nrtl
      parameters: &nrtl
        nrtl_dg12: {start: 1000, bounds: [-8000, 20000], per_group: true}
        nrtl_dg21: {start: -1000, bounds: [-8000, 20000], per_group: true}
      starts: 16
  heptane_nrtl:
    fit: {<<: *heptane_nrtl, residual: temperature}
  counts:
    compute: {from: nrtl, columns: {group: system}, keep: [group, n, failed]}
  refitted:
    compute: {from: [heptane_margules_activity, heptane_nrtl_activity], join: {table: counts, on: group}}
  parameters:
    compute: {from: table2, join: {table: refitted, on: [group, parameter]}, keep: [group, parameter, published_J_mol, n, failed, value, std_error]}

  # The same on the shipped sets. Table 1 covers only C26 and C28, so the crystals are waxfit's own, unfitted.
  margules_activity:
    fit: &shipped
      <<: *heptane
      data: shipped
      model: {preset: coutinho2006, fluid: margules, solids: [pure], properties: polymorph, pressure: melting-line}
  margules_temperature:
    fit: {<<: *shipped, residual: temperature}
  nrtl_activity:
    fit: &shipped_nrtl
      <<: *shipped
      model: {preset: coutinho2006, fluid: nrtl, solids: [pure], properties: polymorph, pressure: melting-line}
      parameters: *nrtl
      starts: 6
  nrtl_temperature:
    fit: {<<: *shipped_nrtl, residual: temperature}
  margules_activity_in_K:
    validate: {data: shipped, model: margules_activity, by: system}
  nrtl_activity_in_K:
    validate: {data: shipped, model: nrtl_activity, by: system}
  # Whether NRTL gains from Δg = a + b (T − 300 K). Two more parameters always fit closer, so points are held out.
  with_temperature:
    rank:
      data: shipped
      where: P_MPa < 1 and solute_fraction < 0.9 and heaviest >= 20
      group_by: system
      cross_validation: k-fold
      starts: 4
      models:
        Margules: {model: {preset: coutinho2006, fluid: margules, solids: [pure], properties: polymorph}, parameters: *margules}
        NRTL: {model: &constant {preset: coutinho2006, fluid: nrtl, solids: [pure], properties: polymorph}, parameters: *nrtl}
        NRTL with T:
          model:
            <<: *constant
            formulas: {nrtl_dg12: a12 + b12*(T - 300), nrtl_dg21: a21 + b21*(T - 300)}
            parameters: {a12: 1000, a21: -1000, b12: 0, b21: 0}
          parameters:
            a12: {start: 1000, bounds: [-8000, 20000], per_group: true}
            a21: {start: -1000, bounds: [-8000, 20000], per_group: true}
            b12: &slope {start: 0, prior: 20, per_group: true}
            b21: *slope
  regressions:
    compute:
      from: [margules_activity_in_K, margules_temperature.summary, nrtl_activity_in_K, nrtl_temperature.summary]
      group_by: system
      summarise:
        n: max(n)
        margules_by_activity: sum(aad*(from == "margules_activity_in_K"))
        margules_by_temperature: sum(aad*(from == "margules_temperature.summary"))
        nrtl_by_activity: sum(aad*(from == "nrtl_activity_in_K"))
        nrtl_by_temperature: sum(aad*(from == "nrtl_temperature.summary"))
        failed: sum(failed + out_of_range)

  # The paper's scope is a liquidus at 1 atm. A fit by activity coefficient does not hold the solvent's activity, so it can
  # freeze the solvent far above every measurement of the binary. Such a point is set apart for both liquids.
  by_margules:
    compute: {from: margules_activity_in_K.points, columns: {margules_K: calculated}, keep: [file, line, margules_K]}
  paired:
    compute:
      from: nrtl_activity_in_K.points
      join: {table: by_margules, on: [file, line]}
      group_by: system
      columns:
        nrtl_K: calculated
        ceiling_K: max(measured) + 10
        is_stray: (known(nrtl_K) and nrtl_K > ceiling_K) or (known(margules_K) and margules_K > ceiling_K)
        scope: if(P_MPa >= 1, "under pressure", if(is_stray, "stray", "within"))
      keep: [system, scope, solute_fraction, P_MPa, measured, margules_K, nrtl_K]
  within_scope:
    compute: &scoped
      from: paired
      where: scope == "within"
      group_by: [system, scope]
      summarise: {n: count(measured), margules_aad: mean(abs(margules_K - measured)), nrtl_aad: mean(abs(nrtl_K - measured))}
  outside_scope:
    compute: {<<: *scoped, where: scope != "within"}
  strays:
    compute: {from: paired, where: scope == "stray"}
  compared:
    compute:
      from: within_scope
      columns:
        gain: margules_aad - nrtl_aad
        error: sqrt(sum((gain - mean(gain))^2)/(count(gain) - 1)/count(gain))
      summarise:
        binaries: count(gain)
        nrtl_closer: sum(gain > 0)
        margules_K: mean(margules_aad)
        nrtl_K: mean(nrtl_aad)
        std_error_K: max(error)
        verdict: if(abs(mean(gain)) <= 2*max(error), "They tie", if(mean(gain) > 0, "NRTL is closer", "Margules is closer"))

tables:
  deviations: "Table 3: the published parameters' mean deviation, in K"
  parameters: "Table 2: the published parameters and their refit by activity coefficient, in J/mol"
  heptane_margules.groups: Margules refitted by temperature, in heptane
  heptane_nrtl.groups: NRTL refitted by temperature, in heptane
  ternary: "Table 4: the printed deviation of the liquid, and ours with β″ alone and its A and B guessed, in %"
  within_scope: Mean deviation in K on the shipped binaries at 1 atm, fitted by activity coefficient
  outside_scope: The same for the points that lie outside the paper's scope
  strays: The points that a fit puts over 10 K above every measurement of their binary, in K
  regressions: Mean deviation in K after each regression, on every shipped solubility set
  with_temperature: NRTL with and without a dependence on temperature, on the shipped solubilities of C20 and longer, with points held out
  margules_temperature.groups: Margules parameters by temperature, in J/mol
  nrtl_temperature.groups: NRTL parameters by temperature, in J/mol

figures:
  solubility:
    title: "Figs. 1 and 3: solubility in heptane, from the published parameters"
    x: Mole fraction of the heavy alkane
    y: Temperature (K)
    layers:
      - {from: lines_nrtl, x: solute_fraction, y: T_K, by: fluid, style: line, label: NRTL}
      - {from: lines_margules, x: solute_fraction, y: T_K, by: fluid, style: dashed, label: Margules}
      - {from: nrtl.points, x: solute_fraction, y: measured, by: system}
  gibbs:
    title: Gibbs energy of melting, with Einstein heat capacities
    x: Temperature (K)
    y: ΔG of melting (kJ/mol)
    guide: zero
    layers:
      - {from: gibbs, where: form == "pure crystal", x: T_K, y: dG_kJ_mol, by: component, style: line, label: pure crystal}
      - {from: gibbs, where: form != "pure crystal", x: T_K, y: dG_kJ_mol, by: component, style: dashed, label: β″}
  activity:
    title: "Fig. 2: activity coefficients in heptane"
    x: Mole fraction of the heavy alkane
    y: Activity coefficient
    layers:
      - {from: activities.points, x: solute_fraction, y: calculated, by: system, style: line, label: NRTL}
      - {from: activities.points, x: solute_fraction, y: measured, by: system, label: from measurements}
  equimolar:
    title: "Fig. 4: equimolar C26 + C28 in heptane, with the β″ solid"
    x: Mole fraction of C26 + C28
    y: Temperature (K)
    layers:
      - {from: equimolar_nrtl, x: solute_fraction, y: T_K, style: line, label: NRTL}
      - {from: equimolar_margules, x: solute_fraction, y: T_K, style: dashed, label: Redlich-Kister}
      - {from: equimolar_stable, x: solute_fraction, y: T_K, style: dotted, label: "NRTL, pure crystals allowed"}
      - {from: equimolar_scored.points, x: 2*solute_fraction, y: measured, label: measured}
  isotherm:
    title: "Fig. 5: the saturated liquid at 303.15 K"
    x: Mole fraction of C26
    y: Mole fraction of C28
    layers:
      - {from: isotherm_liquid, x: x_C26, y: x_C28, by: liquid, style: line}
      - {from: ternary_measured, x: x_C26, y: x_C28, label: measured}
  tie_lines:
    title: The solid against its liquid at 303.15 K
    x: C28/(C26 + C28) in the liquid
    y: Mole fraction of C28 in the solid
    guide: diagonal
    layers:
      - {from: isotherm_liquid, x: x_C28/(x_C26 + x_C28), y: solid_C28, by: liquid, style: line}
      - {from: ternary_measured, x: x_C28/(x_C26 + x_C28), y: solid_C28, label: measured}
  shipped_activity:
    title: Activity coefficients of n-alkanes in aromatics
    x: {label: Mole fraction of the n-alkane, log: true}
    y: Activity coefficient
    layers:
      - from: nrtl_activity.points
        where: &aromatic source == "jennings2005" and (known(w_toluene) or known(`w_1-methylnaphthalene`))
        x: solute_fraction
        y: calculated
        by: system
        style: line
        label: NRTL, fitted
      - {from: nrtl_activity.points, where: *aromatic, x: solute_fraction, y: measured, by: system, label: from measurements}

claims:
  # The paper does not count its points. Tolerances allow 0.3 K for reading them off a plot.
  - &curve
    item: "Fig. 1: solubility of C26 and C28, mean deviation from NRTL"
    from: nrtl.points
    covers: {system: [n-C7 + n-C26, n-C7 + n-C28]}
    at_least: 10
    calculated: mean(abs(deviation))
    tolerance: 0.7 + 0.3
    unit: K
    figure: solubility
    note: The calculated curves are drawn.
    if_differs: &other The measurements of C28 may not be the paper's own.
  - item: "Table 1: melting point of {component}"
    from: pure_properties
    published: Tm_K
    calculated: measured_Tm_K
    tolerance: 0.3
    unit: K
    figure: gibbs
    note: Table 1 is the models' input, and ΔG is drawn from it.
  - {<<: *curve, item: "Fig. 2: activity coefficients, mean deviation from NRTL", from: activities.points, tolerance: 0.05 + 0.03, unit: "", figure: activity, note: ""}
  - &c26
    item: "Table 2, {group}: {parameter}"
    from: parameters
    where: group == "n-C7 + n-C26"
    at_least: 5
    published: published_J_mol
    calculated: value
    tolerance: 200 + 0.15*abs(published_J_mol)
    unit: J/mol
    needs: provost1998_C26.csv
  - {<<: *c26, where: group == "n-C7 + n-C28", needs: heptane_C28.csv, if_differs: *other}
  - &single
    item: "Fig. 3: solubility of C26, mean deviation from NRTL"
    from: nrtl.points
    where: heaviest == 26
    at_least: 5
    calculated: mean(abs(deviation))
    tolerance: 0.7 + 0.3
    unit: K
    figure: solubility
    needs: provost1998_C26.csv
    note: The calculated curves are drawn.
  - &error
    item: "Table 3, {system}: mean deviation with {liquid}"
    from: deviations
    where: system == "n-C7 + n-C26"
    at_least: 5
    published: published_K
    calculated: aad
    tolerance: 0.3
    unit: K
    needs: provost1998_C26.csv
  - {<<: *error, where: system == "n-C7 + n-C28", needs: heptane_C28.csv, if_differs: *other}
  - <<: *single
    item: "Fig. 4: equimolar solubility, mean deviation from NRTL"
    from: equimolar_scored.points
    where: quantity == "wat"
    figure: equimolar
    needs: provost1998_equimolar.csv
    note: &beta The solid is β″ alone, as in the paper. Its A and B are not printed, and are guessed from predictive UNIQUAC.
  - {item: "Fig. 5: ternary isotherm, mean deviation from NRTL", from: ternary_nrtl.points, where: *in_liquid, at_least: 6, calculated: mean(abs(deviation)), tolerance: 1, unit: mol %, figure: isotherm, note: *beta}
  # A triangle is read to about 0.2 mol %, which is 0.2 % of the heptane and 3 % of either wax.
  - item: "Table 4, {component}: deviation with {liquid}"
    from: ternary
    at_least: 3
    published: published_pct
    calculated: error_pct
    tolerance: 0.2*published_pct + if(component == "n-C7", 0.2, 3)
    unit: "%"
    note: *beta
  - &conclusion
    item: "Conclusion: NRTL fits better than Margules, in most of the shipped binaries; 1 if so"
    from: compared
    published: 1
    calculated: nrtl_closer > binaries/2
    tolerance: 0
    other_data: true
    note: "It is closer in {nrtl_closer} of {binaries} at 1 atm. Both are fitted by activity coefficient, as in the paper."
  - <<: *conclusion
    item: "Conclusion: NRTL fits better than Margules by their mean deviation, beyond two standard errors; 1 if so"
    calculated: verdict == "NRTL is closer"
    note: "{verdict}: NRTL is {nrtl_K} K off and Margules {margules_K} K, and the difference has a standard error of {std_error_K} K."
  - item: "Conclusion: NRTL describes a solubility within 0.7 K, as the mean over the shipped binaries"
    from: compared
    calculated: nrtl_K
    tolerance: 0.7
    unit: K
    other_data: true
    note: Points under pressure, and any that a fit puts far above its whole binary, are shown apart.
  - <<: *conclusion
    item: "Conclusion: NRTL is closer than Margules on held-out points, beyond the error, once its Δg depend on temperature; 1 if so"
    from: with_temperature
    calculated: sum(rank == 1 and model == "NRTL with T")*sum(model == "Margules" and verdict == "worse than the best")
    note: That is not the paper's NRTL, and has four parameters against two.

templates:
  provost1998_pure.csv:
    {columns: [component, measured_Tm_K], from: "the calorimetry behind Table 1", points: 2,
     note: "One row each for n-C26 and n-C28."}
  provost1998_C26.csv:
    {columns: [x_n-C26, x_n-C7, T_K], from: "Figs. 1 and 3"}
  heptane_C28.csv:
    {columns: [x_n-C28, x_n-C7, T_K], from: "Fig. 1 of Provost et al.", note: "Leave out Domanska's points, which the figure also shows."}
  provost1998_equimolar.csv:
    {columns: [x_n-C26, x_n-C28, x_n-C7, T_K], from: "Fig. 4"}
  provost1998_ternary.csv:
    {columns: [x_n-C26, x_n-C28, x_n-C7, T_K, phase, component, phase_mole_pct], from: "Fig. 5",
     note: "The first three columns are the feed. The figure gives none, so take the middle of each tie line. One row for each component of each liquid or solid."}
