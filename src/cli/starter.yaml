# yaml-language-server: $schema=campaign.schema.json
#
# A waxfit campaign. It runs as it is, on data that is built in:
#     waxfit run campaign.yaml        then open out/index.html
# Point the datasets at your own files. `waxfit check` finds mistakes without computing.
version: 1
title: Tuning a model to a WAT and a wax curve

# A preset; `waxfit models` lists them, with their parameters.
model: coutinho2006

datasets:
  # A row per component: fluid, component, and mass_pct or mole_fraction.
  oil:
    file: datasets/dasilva2017_fluids.csv     # paths start from this file's folder
    filter: fluid == "Bim0"
    # recipe: {molar_mass_g_mol: 210}         # if the analysis has only the n-paraffins

  # A row per measurement: fluid, and T_K or T_C; P_MPa is optional.
  wat:
    file: datasets/dasilva2017_wat.csv
    fluids: datasets/dasilva2017_fluids.csv   # or a dataset's name, such as oil
    filter: fluid == "Bim0"
    weight: 3

  # With a solid_mass_pct column, a row is the amount of wax at its temperature.
  curve:
    file: datasets/dasilva2017_curve.csv
    fluids: datasets/dasilva2017_fluids.csv
    filter: fluid == "Bim0"

# Stages run in order, and each can use the results of those before it.
stages:
  untuned:
    validate: {data: [wat, curve]}

  tuned:
    fit:
      data: [wat, curve]
      parameters:
        xi: {start: 0, bounds: [-0.03, 0.1]}
        enthalpy_scale: {start: 1, bounds: [0.5, 1.5]}
      objective: least-squares                # or absolute, huber, soft-l1, cauchy
      starts: 4
      # profile: true
      # bootstrap: 200
      # cross_validation: k-fold

  predicted:
    curve:
      fluids: oil
      model: tuned                            # a fit's name stands for the fitted model
      T_K: {from: 312, to: 260, points: 53}

figures:
  wax:
    title: Wax curve after tuning
    x: Temperature (K)
    y: Solid (mass %)
    layers:
      - {from: predicted, x: T_K, y: solid_mass_pct, y_band: [low_mass_pct, high_mass_pct], style: line, label: "tuned, 95 % band"}
      - {from: tuned.points, where: quantity == "solid", x: T_K, y: measured, label: measured}
