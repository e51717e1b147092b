version: 1
title: Tuning a crude oil, and predicting its envelope
description: >-
  The crude of Kurniawan et al. 2013 has one measured WAT and no wax curve, so the WAT sets the shift and the prior alone holds the
  enthalpy. The uncertainty of 2 K, the threshold of 0.1 mass % and the live oil's gas are assumed. docs/tutorial.md explains each line.

datasets:
  oil: &oil
    file: datasets/kurniawan2013_nparaffins.csv
    recipe: {molar_mass_g_mol: 162.9}
  wat: {file: datasets/kurniawan2013_wat.csv, fluids: oil, uncertainty: 2, threshold_mass_pct: 0.1}
  # Columns: T_C and solid_mass_pct. It joins the fit when the file is there.
  curve: {file: wax_curve.csv, optional: true, fluids: oil, uncertainty: 0.5}
  methane: {moles: {gas: {methane: 1}}}
  live: {<<: *oil, gas: methane, recipe: {molar_mass_g_mol: 162.9, gor_sm3_sm3: 60}}

stages:
  untuned:
    validate: {data: [wat, curve]}
  tuned:
    fit:
      data: [wat, curve]
      parameters: {temperature_shift: 0, enthalpy_scale: {start: 1, prior: 0.1}}
      starts: 1
  amounts:
    curve: {fluids: oil, model: tuned, T_K: {from: 320, to: 270, points: 26}, plot: true}
  diagram:
    envelope: {fluids: live, model: tuned, threshold_mass_pct: 0.1, P_MPa: {from: 0.1, to: 30, points: 31}, T_K: {from: 290, to: 350, points: 7}, plot: true}

tables:
  untuned: Deviations before tuning
  tuned: The tuned parameters
  tuned.summary: Deviations after tuning
