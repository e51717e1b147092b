version: 1
title: "Coutinho 2000: predictive UNIQUAC for jet fuels and diesels"
description: >-
  The fuels' n-alkane distributions are not printed. They are reconstructed from Tables 1 and 2 by one rule, fixed before any
  result was seen: masses in geometric progression that end at 0.05 mass %, the least that the paper counts. The first table
  shows how much the cloud points depend on that rule. The model is also scored on measured synthetic mixtures.
model: coutinho2000
figure_size: column

datasets:
  table1: {file: datasets/coutinho2000_table1.csv}
  table2: {file: datasets/coutinho2000_table2.csv}
  table3: {file: datasets/coutinho2000_table3.csv}
  fuels: &fuels {file: datasets/coutinho2000_reconstructed_fuels.csv, reconstructed: true}
  fuels_to_02: {<<: *fuels, recipe: {heaviest_mass_pct: 0.2}}
  fuels_to_05: {<<: *fuels, recipe: {heaviest_mass_pct: 0.5}}
  no_aromatics: {file: datasets/coutinho2000_reconstructed_no_aromatics.csv, reconstructed: true}
  cloud_points: {file: datasets/coutinho2000_table3.csv, fluids: fuels}
  bim: {file: datasets/dasilva2017_fluids.csv}
  bim_wat: {file: datasets/dasilva2017_wat.csv, fluids: bim}
  bim_curve: {file: datasets/dasilva2017_curve.csv, fluids: bim}
  jet_a: {file: datasets/crc_av3322_wat.csv, fluids: datasets/crc_av3322_fluids.csv, threshold_mass_pct: 0}
  jet_a_seen: {file: datasets/crc_av3322_wat.csv, fluids: datasets/crc_av3322_fluids.csv}
  finke: {file: datasets/finke1954_pure.csv, filter: carbon_number > 8}
  archive: {file: datasets/thermoml_pure_fusion.csv, filter: unit == "K" and carbon_number > 8 and carbon_number <= 40}
  broadhurst: {external: broadhurst1962_pure.csv, filter: carbon_number > 8}
  # The paper's own fuels and measurements: cloud points, solid amounts, and phase compositions by mass.
  own_fuels: {external: coutinho2000_fuels.csv}
  own_points: {external: coutinho2000_points.csv, fluids: own_fuels, threshold_mass_pct: 0}
  # Figs. 6, 7, 10 and 11 as they are plotted, which are drawn and not scored. Columns: fluid, T_K, carbon_number, of_paraffins_pct, crystallised_pct.
  own_shares: {external: coutinho2000_shares.csv}

stages:
  totals:
    compute: {from: table1, join: {table: table2, on: fluid}, columns: {total_pct: n_alkanes_pct + aromatics_pct + isoparaffins_pct}}

  # The paper's α is waxfit's ξ.
  model:
    wat: &wat {fluids: fuels, set: &alpha {xi: 'if(fluid == "J-22" or fluid == "80-5" or fluid == "81-19", 0.03, 0)'}}
  ideal:
    wat: {fluids: fuels, model: ideal-solid}
  to_02:
    wat: {<<: *wat, fluids: fuels_to_02}
  to_05:
    wat: {<<: *wat, fluids: fuels_to_05}
  saturated:
    wat: {<<: *wat, fluids: no_aromatics}
  variants:
    compute:
      from: [model, ideal, to_02, to_05, saturated]
      group_by: fluid
      summarise:
        our_model_C: sum(wat_C*(from == "model"))
        our_ideal_C: sum(wat_C*(from == "ideal"))
        ending_at_02_C: sum(wat_C*(from == "to_02"))
        ending_at_05_C: sum(wat_C*(from == "to_05"))
        no_aromatics_C: sum(wat_C*(from == "saturated"))
  sensitivity:
    compute: {from: table3, join: {table: variants, on: fluid}}
  jet_alpha:
    fit: {data: cloud_points, where: kind == "jet", parameters: {xi: {start: 0.03, bounds: [-0.1, 0.3]}}, starts: 1}

  jets:
    curve: &jets {fluids: fuels, where: &jet molar_mass_g_mol < 160, set: *alpha, T_K: {from: 230, to: 180, points: 51}}
  distillates:
    curve: &distillates {fluids: fuels, where: molar_mass_g_mol >= 160, T_K: {from: 285, to: 215, points: 36}}
  jets_saturated:
    curve: {<<: *jets, fluids: no_aromatics, where: fluid == "J-22"}
  distillates_saturated:
    curve: {<<: *distillates, fluids: no_aromatics, where: fluid == "82-16" or fluid == "NS"}
  phases:
    compute: &paraffins
      from: [jets.composition, distillates.composition]
      where: known(carbon_number)
      group_by: [fluid, T_K]
      columns: {of_paraffins_pct: 100*liquid_mass_pct/sum(liquid_mass_pct)}
      keep: [fluid, T_K, carbon_number, liquid_mass_pct, of_paraffins_pct, solid_mass_pct, crystallised_pct]
  phases_saturated:
    compute: {<<: *paraffins, from: [jets_saturated.composition, distillates_saturated.composition]}

  own:
    validate: {data: own_points, set: *alpha, by: [fluid, quantity]}
  own_phases:
    compute:
      from: own.points
      where: known(carbon_number)
      group_by: [fluid, T_K, phase]
      columns: {of_paraffins_pct: 100*measured/sum(measured)}

  # The paper takes a cloud point for the first crystal, and so does `jet_a`. `jet_a_seen` has waxfit's model of the instrument.
  real_fuels:
    validate: {data: [jet_a, jet_a_seen], set: {xi: 0.03}}
  real_ideal:
    validate: {data: jet_a, model: ideal-solid}
  real_errors:
    compute: {from: [real_fuels, real_ideal], where: dataset == "jet_a"}
  real_alpha:
    fit: {data: jet_a, parameters: {xi: {start: 0.03, bounds: [-0.1, 0.3]}}, starts: 1}

  synthetic:
    rank: {data: [bim_wat, bim_curve], models: [coutinho2000, coutinho-wilson, ideal-solid], by: fluid}
  bim_lines:
    curve: {fluids: bim, T_K: {from: 314, to: 262, points: 53}}

  # The correlations describe the orthorhombic crystal, which only the odd chains have when pure.
  on_finke:
    properties: {from: finke, where: known(T_trans_K), sets: [coutinho2000]}
  on_archive:
    properties: {from: archive, sets: [coutinho2000]}
  on_broadhurst:
    properties: {from: broadhurst, where: carbon_number/2 != round(carbon_number/2) and known(T_trans_K), sets: [coutinho2000]}
  carbons:
    compute: {grid: {carbon_number: {from: 9, to: 40, points: 32}}}
  correlations:
    properties: {from: carbons, sets: [coutinho2000]}

tables:
  sensitivity: "Table 3 in °C: the measured cloud point (T_C), the paper's two models, ours, and ours under other reconstructions"
  jet_alpha: α refitted to the reconstructed jet fuels
  synthetic: The measured Bim mixtures, by solid model
  synthetic.matrix: The same for each mixture

figures:
  fig1: &liquid
    title: "Fig. 1: liquid of J-22"
    x: Temperature (K)
    y: Mass % of the liquid
    legend: Carbon number
    layers:
      - &line {from: phases, where: fluid == "J-22", x: T_K, y: liquid_mass_pct, by: carbon_number, style: line}
      - &without {<<: *line, from: phases_saturated, style: dashed, label: no aromatics}
      - &own_line {from: own_phases, where: fluid == "J-22" and phase == "liquid", x: T_K, y: calculated, by: carbon_number, style: dotted, label: supplied fuel}
      - &own {from: own_phases, where: fluid == "J-22" and phase == "liquid", x: T_K, y: measured, by: carbon_number, label: measured}
  fig2:
    <<: *liquid
    title: "Fig. 2: liquid of 80-5"
    layers:
      - {<<: *line, where: fluid == "80-5"}
      - {<<: *own_line, where: fluid == "80-5" and phase == "liquid"}
      - {<<: *own, where: fluid == "80-5" and phase == "liquid"}
  fig3:
    <<: *liquid
    title: "Fig. 3: liquid of 81-19"
    layers:
      - {<<: *line, where: fluid == "81-19"}
      - {<<: *own_line, where: fluid == "81-19" and phase == "liquid"}
      - {<<: *own, where: fluid == "81-19" and phase == "liquid"}
  fig4:
    <<: *liquid
    title: "Fig. 4: liquid of 82-16"
    layers:
      - {<<: *line, where: fluid == "82-16"}
      - {<<: *without, where: fluid == "82-16"}
      - {<<: *own_line, where: fluid == "82-16" and phase == "liquid"}
      - {<<: *own, where: fluid == "82-16" and phase == "liquid"}
  fig5:
    <<: *liquid
    title: "Fig. 5: liquid of 82-8"
    layers:
      - {<<: *line, where: fluid == "82-8"}
      - {<<: *own_line, where: fluid == "82-8" and phase == "liquid"}
      - {<<: *own, where: fluid == "82-8" and phase == "liquid"}
  fig6: &among
    <<: *liquid
    title: "Fig. 6: liquid of NS"
    y: Mass % of the liquid's n-alkanes
    layers:
      - {<<: *line, where: &ns fluid == "NS" and carbon_number/2 == round(carbon_number/2), y: of_paraffins_pct}
      - {<<: *without, where: *ns, y: of_paraffins_pct}
      - {<<: *own, where: fluid == "NS" and phase == "liquid", y: of_paraffins_pct, label: "measured, among the n-alkanes supplied"}
      - {<<: *own, from: own_shares, where: fluid == "NS", y: of_paraffins_pct}
  fig7:
    <<: *among
    title: "Fig. 7: liquid of S"
    layers:
      - {<<: *line, where: fluid == "S" and carbon_number/2 == round(carbon_number/2), y: of_paraffins_pct}
      - {<<: *own, where: fluid == "S" and phase == "liquid", y: of_paraffins_pct, label: "measured, among the n-alkanes supplied"}
      - {<<: *own, from: own_shares, where: fluid == "S", y: of_paraffins_pct}
  fig8:
    title: "Fig. 8: solid in each fuel"
    x: Temperature (K)
    y: Solid (mass %)
    layers:
      - {from: jets, x: T_K, y: solid_mass_pct, by: fluid, style: line}
      - {from: distillates, x: T_K, y: solid_mass_pct, by: fluid, style: line}
      - {from: own.points, where: quantity == "solid", x: T_K, y: calculated, by: fluid, style: dotted, label: supplied fuel}
      - {from: own.points, where: quantity == "solid", x: T_K, y: measured, by: fluid, label: measured}
  fig9:
    <<: *liquid
    title: "Fig. 9: solid of J-22"
    y: Mass % of the solid
    layers:
      - {<<: *line, where: fluid == "J-22", y: solid_mass_pct}
      - {<<: *own_line, where: fluid == "J-22" and phase == "solid"}
      - {<<: *own, where: fluid == "J-22" and phase == "solid"}
  fig10: &frozen
    <<: *liquid
    title: "Fig. 10: n-alkanes of 80-5 in the solid"
    y: Crystallised (%)
    layers:
      - {<<: *line, where: fluid == "80-5", y: crystallised_pct}
      - {<<: *own, from: own_shares, where: fluid == "80-5", y: crystallised_pct}
  fig11:
    <<: *frozen
    title: "Fig. 11: n-alkanes of 82-16 in the solid"
    layers:
      - {<<: *line, where: fluid == "82-16", y: crystallised_pct}
      - {<<: *own, from: own_shares, where: fluid == "82-16", y: crystallised_pct}
  bim:
    title: Wax curves of the measured Bim mixtures
    x: Temperature (K)
    y: Solid (mass %)
    layers:
      - {from: bim_lines, x: T_K, y: solid_mass_pct, by: fluid, style: line, label: coutinho2000}
      - {from: synthetic.points, where: model == "coutinho2000" and quantity == "solid", x: T_K, y: measured, by: fluid, label: da Silva 2017}
  properties:
    title: Equations A.9-A.12 against measurements
    x: Carbon number
    y: Temperature (K)
    layers:
      - {from: correlations, x: carbon_number, y: Tm_K, style: line, label: melting}
      - {from: correlations, x: carbon_number, y: Ttr_K, style: dashed, label: transition}
      - {from: archive, x: carbon_number, y: value, label: "melting, ThermoML"}
      - {from: finke, x: carbon_number, y: T_triple_K, label: "melting, Finke"}
      - {from: finke, x: carbon_number, y: T_trans_K, label: "transition, Finke"}

claims:
  - {item: "Tables 1 and 2: sum of {fluid}", from: totals, published: 100, calculated: total_pct, tolerance: 0.01, unit: mass %, arithmetic: true}
  - &drawn {item: "Fig. 1: calculated curves", from: phases, figure: fig1}
  - {<<: *drawn, item: "Fig. 2: calculated curves", figure: fig2}
  - {<<: *drawn, item: "Fig. 3: calculated curves", figure: fig3}
  - {<<: *drawn, item: "Fig. 4: calculated curves", figure: fig4}
  - {<<: *drawn, item: "Fig. 5: calculated curves", figure: fig5}
  - {<<: *drawn, item: "Fig. 6: calculated curves", figure: fig6}
  - {<<: *drawn, item: "Fig. 7: calculated curves", figure: fig7}
  - &measured
    item: "Figs. 1-5: mean deviation from the measured liquids"
    from: own.points
    where: phase == "liquid"
    covers: {fluid: [J-22, 80-5, 81-19, 82-16, 82-8]}
    at_least: 15
    calculated: mean(abs(deviation))
    tolerance: 0.5
    unit: mass %
    note: The points of Figs. 6 and 7 are drawn, and not scored.
  - {item: "Text: α of the jet fuels", published: 0.03, calculated: jet_alpha.xi}
  - {item: "Text: aromatics hardly matter; the largest shift of a cloud point without them", from: sensitivity, calculated: max(abs(no_aromatics_C - our_model_C)), unit: K, figure: fig1}
  - {item: "Table 3: {fluid} by the model", from: sensitivity, published: model_C, calculated: our_model_C, unit: °C}
  - {item: "Table 3: {fluid} by the ideal solid", from: sensitivity, published: ideal_C, calculated: our_ideal_C, unit: °C}
  - {item: "Table 3: mean deviation of the model", from: table3, calculated: mean(abs(model_C - T_C)), unit: K, arithmetic: true}
  - {item: "Table 3: mean deviation of the ideal solid", from: table3, calculated: mean(abs(ideal_C - T_C)), unit: K, arithmetic: true}
  - {item: "Table 3: the ideal solid's excess over the model", from: sensitivity, published: mean(ideal_C - model_C), calculated: mean(our_ideal_C - our_model_C), unit: K}
  # No analysis of LFP-3 exists.
  - item: "Table 3: mean deviation on the paper's own fuels"
    from: own.points
    where: quantity == "wat"
    covers: {fluid: [J-22, 80-5, 81-19, 82-16, 82-8, S, NS]}
    published: 1.66
    calculated: mean(abs(deviation))
    tolerance: 0.3
    unit: K
    note: The paper states no mean. 1.66 K is ours, of its columns for these seven.
  - {<<: *drawn, item: "Fig. 8: calculated curves", figure: fig8}
  - <<: *measured
    item: "Fig. 8: mean deviation from the measured solid amounts"
    where: quantity == "solid" and fluid != "82-8"
    covers: {fluid: [J-22, 80-5, 81-19, 82-16, S, NS]}
    at_least: 12
    tolerance: 1
    note: The paper itself excepts 82-8.
  - {<<: *drawn, item: "Fig. 9: calculated curves", figure: fig9}
  - {<<: *drawn, item: "Fig. 10: calculated curves", figure: fig10}
  - {<<: *drawn, item: "Fig. 11: calculated curves", figure: fig11}
  - <<: *measured
    item: "Fig. 9: mean deviation from the measured solid"
    where: phase == "solid"
    covers: {fluid: [J-22]}
    at_least: 6
    tolerance: 5
    note: The points of Figs. 10 and 11 are drawn, and not scored.
  - &real
    item: "Conclusion: cloud points of 21 Jet A fuels are as close as those of Table 3"
    from: real_fuels
    where: dataset == "jet_a"
    calculated: aad
    tolerance: 1.58
    unit: K
    other_data: true
    note: The limit is our mean of Table 3; the paper states none. These are freezing points, taken as the first crystal, with α = 0.03.
  - <<: *real
    item: "Conclusion: the Jet A fuels are as close, with a freezing point's threshold"
    where: dataset == "jet_a_seen"
    note: The limit is our mean of Table 3; the paper states none. The threshold was fitted to these fuels, with polymorph.
  - {item: "Conclusion: α of jet fuels, fitted to 21 Jet A fuels", published: 0.03, calculated: real_alpha.xi, tolerance: 0.01, other_data: true}
  - {item: "Conclusion: the ideal solid is worse on 21 Jet A fuels; 1 if so", from: real_errors, published: 1, calculated: sum(aad*(from == "real_ideal")) > sum(aad*(from == "real_fuels")), tolerance: 0, other_data: true}
  - &property {item: "Equation A.9: melting points against Finke's odd chains", from: on_finke, calculated: mean(abs(Tm_K - T_triple_K)), tolerance: 1, unit: K, figure: properties, other_data: true}
  - {<<: *property, item: "Equation A.10: melting points from C21 against ThermoML", from: on_archive, where: carbon_number > 20, calculated: mean(abs(Tm_K - value)), if_differs: "These are mostly even chains, and the laboratories disagree by up to 3 K."}
  - &source {<<: *property, other_data: false, item: "Equations A.9 and A.10 against their source, Broadhurst's odd chains", from: on_broadhurst, at_least: 5, covers: {carbon_number: ["15", "21"]}, where: known(T_fus_K), calculated: mean(abs(Tm_K - T_fus_K))}
  - {<<: *property, item: "Equation A.11: transition temperatures against Finke's odd chains", calculated: mean(abs(Ttr_K - T_trans_K))}
  - {<<: *source, item: "Equations A.11 and A.12 against Broadhurst's odd chains", from: on_broadhurst, where: known(T_trans_K), calculated: mean(abs(Ttr_K - T_trans_K))}
  - {<<: *property, item: "Equation A.14: melting enthalpies against Finke's odd chains", calculated: mean(abs(dHm_kJ_mol - 0.004184*dH_fus_cal_mol)), unit: kJ/mol}
  - {<<: *source, item: "Equations A.14 and A.15 against Broadhurst's odd chains", from: on_broadhurst, where: known(dH_fus_kJ_mol), calculated: mean(abs(dHm_kJ_mol - dH_fus_kJ_mol)), unit: kJ/mol}
  - {<<: *property, item: "Equation A.16: transition enthalpies against Finke's odd chains", calculated: mean(abs(dHtr_kJ_mol - 0.004184*dH_trans_cal_mol)), unit: kJ/mol}
  - {<<: *source, item: "Equations A.16 and A.17 against Broadhurst's odd chains", from: on_broadhurst, where: known(dH_trans_kJ_mol), calculated: mean(abs(dHtr_kJ_mol - dH_trans_kJ_mol)), unit: kJ/mol}

templates:
  broadhurst1962_pure.csv:
    {columns: [carbon_number, T_fus_K, dH_fus_kJ_mol, T_trans_K, dH_trans_kJ_mol], from: "Broadhurst, J. Res. NBS 66A (1962) 241",
     note: "One row for each n-alkane."}
  coutinho2000_fuels.csv:
    {columns: [fluid, component, mass_pct], from: "the analyses that Tables 1 and 2 summarise",
     note: "One row for each component of the fuels, under their names in Table 3. LFP-3 has no analysis."}
  coutinho2000_points.csv:
    {columns: [fluid, T_K, solid_mass_pct, phase, component, phase_mass_pct], from: "Table 3, and the points of Figs. 1-5, 8 and 9",
     note: "A row with only its conditions is a WAT. Otherwise it has either the solid, or a phase with a component and its share."}
  coutinho2000_shares.csv:
    {columns: [fluid, T_K, carbon_number, of_paraffins_pct, crystallised_pct], from: "Figs. 6, 7, 10 and 11",
     note: "One row for each plotted point: its mass % of the liquid's n-alkanes (Figs. 6 and 7), or the % of that n-alkane in the solid (Figs. 10 and 11). They are drawn, and not scored."}
