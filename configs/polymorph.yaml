version: 1
title: "polymorph: the fit, its held-out error and an outside test"
description: >-
  One parameter set is fitted in two steps, with a scatter for each source: first the wax on mixtures without gas, then
  the gases. Held-out deviations come from fits that never saw the point's source, or its family of fuels; for Milhet's
  binaries and the Bim curves, its mixture. External data is only scored.

datasets:
  alkanes:
    file:
      - datasets/milhet2005_*.csv
      - datasets/fpe2019_*.csv
      - datasets/morawski2005_*.csv
      - datasets/jennings2005_C7_C36.csv
      - datasets/eutectics_mole.csv
    filter: P_MPa < 1
    group: n-alkanes at 1 atm
  bim_wat: {file: datasets/dasilva2017_wat.csv, fluids: datasets/dasilva2017_fluids.csv, group: n-alkanes at 1 atm}
  hexadecane: {file: datasets/oakley2017_C16.csv, filter: "`x_p-xylene` == 0", group: n-alkanes at 1 atm}
  long_chains: {file: datasets/zhou2026_heptane.csv, instrument: dsc, group: C38 and C50 on cooling}
  # Each mixture was measured at five pressures, which share its error.
  compressed: {file: datasets/milhet2005_*.csv, filter: P_MPa >= 1, group: n-alkanes at 20-100 MPa, weight: 0.2}
  rings:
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
    group: aromatics and naphthenes
  branched: {file: [datasets/jced2005_22dimethylbutane_C13.csv, datasets/jced2005_3methylpentane_C13.csv], group: isoparaffins}
  curves: {file: datasets/dasilva2017_curve.csv, fluids: datasets/dasilva2017_fluids.csv, group: Bim wax curves}
  # The CRC fuels are held out in three families: five that are nearly one fuel, and the rest by their order.
  jet_a_twins: &jet_a
    file: datasets/crc_av3322_wat.csv
    fluids: datasets/crc_av3322_fluids.csv
    filter: &twins fluid == "CRC01" or fluid == "CRC08" or fluid == "CRC12" or fluid == "CRC23" or fluid == "CRC35"
    source: crc, five alike
    group: Jet A
  jet_a_first:
    <<: *jet_a
    filter: line <= 12 and fluid != "CRC01" and fluid != "CRC08" and fluid != "CRC12"
    source: crc, 04 to 20
  jet_a_second:
    <<: *jet_a
    filter: line > 12 and fluid != "CRC23" and fluid != "CRC35"
    source: crc, 22 to 38
  other_jets: {file: datasets/ajftd_wat.csv, fluids: datasets/ajftd_fluids.csv, group: other jet fuels}
  diesels: {file: datasets/mueller2016_wat.csv, fluids: datasets/mueller2016_fluids.csv, group: diesel surrogates}

  wax_in_gas: {file: [datasets/gregorowicz2006_C3_C40.csv, datasets/gregorowicz2006_ethene_C20.csv], source: gregorowicz2006, group: wax with gas}
  # The coldest methane + C17 points may hold solid.
  methane: &gas {file: datasets/saturation/*_C1_*.csv, filter: source != "pauly2007" or T_K > 292.5, group: methane}
  ethane: {<<: *gas, file: datasets/saturation/*_C2_C14.csv, group: ethane}
  ethene: {<<: *gas, file: datasets/saturation/*_ethene_C20.csv, group: ethene}
  propane: {<<: *gas, file: datasets/saturation/*_C3_C10.csv, group: propane}
  butane: {<<: *gas, file: datasets/saturation/*_C4_C10.csv, group: n-C4}
  nitrogen: {<<: *gas, file: datasets/saturation/*_N2_C12.csv, group: nitrogen}
  # Richer mixtures border on a second liquid, where a saturation pressure jumps or does not exist.
  carbon_dioxide: {<<: *gas, file: datasets/saturation/*_CO2_*.csv, filter: x_CO2 <= 0.72 or x_CO2 <= 0.75 and T_K > 315, group: carbon dioxide}

  # These are never fitted.
  methane_wax: {file: datasets/floter1997_C1_C24.csv}
  methane_bounds: {file: datasets/pauly2007_coldest.csv}
  carbon_dioxide_rich: {file: datasets/saturation/*_CO2_*.csv, filter: x_CO2 > 0.72 and x_CO2 <= 0.75 and T_K <= 315}
  dilute: {file: datasets/ascent2024_wat.csv, fluids: datasets/ascent2024_fluids.csv}
  eutectics: {file: datasets/eutectics_mass.csv}
  heptane: {external: heptane_C*.csv}
  jet_fluids: {external: jet_fluids.csv}
  jets: {external: jet_wat.csv, fluids: jet_fluids, instrument: freezing-point}
  blend_fluids: {external: vozka2018_blends_fluids.csv}
  blends: {external: vozka2018_blends_wat.csv, fluids: blend_fluids, instrument: freezing-point}

stages:
  # The start has polymorph's parts and none of its fitted values, so that no fold has seen its points.
  waxes:
    fit: &fit
      data: &data [alkanes, bim_wat, hexadecane, long_chains, compressed, rings, branched, curves, jet_a_twins, jet_a_first, jet_a_second, other_jets, diesels]
      model: &unfitted
        preset: coutinho2006
        fluid: joined
        solids: [misfit, rotator, pure]
        properties: polymorph2
        pressure: melting-line
        parameters: {end_energy_slope: -1, dsc_threshold: 0.005}
      # Most effects are seen by one source alone. The priors keep a fit without that source physical.
      parameters: &parameters
        <<:
          - &shared
            monoclinic_gap: {start: 0.5, prior: 0.075}
            monoclinic_enthalpy: {start: 4000, prior: 750}
            even_rotator_shift: {start: 0, prior: 0.5}
            xi: {start: 0, prior: 0.005}
            ordered_slope: {start: 0.24, prior: 0.0075}
            rotator_slope: {start: 0.22, prior: 0.0075}
            slope_flattening: {start: 2, prior: 0.375}
            free_volume_exponent: {start: 1.65, prior: 0.125}
            size_exponent: {start: 0.333, prior: 0.08}
            aromatic_scale: {start: 1, prior: 0.4}
            aromatic_slope: {start: 0, prior: 0.5}
            fused_energy: {start: 0, prior: 50}
            ring_energy: {start: 0, prior: 5}
            end_energy: {start: 0, prior: 15}
            freezing_point_threshold: {start: 0.3, log_prior: 0.7}
            cloud_point_undercooling: {start: 1, prior: 1}
            dsc_undercooling: {start: 1, prior: 1}
          - &misfit
            void_energy: {start: 800, prior: 200}
            length_tolerance: {start: 0, prior: 0.5}
          - &rotator
            rotator_cohesion: {start: 0.5, prior: 0.1}
      scatter_by: &sources [source, quantity]
      cluster: source
      objective: soft-l1
      starts: 1
      cross_validation: leave-one-source-out
      by: group
  fitted:
    fit:
      <<: *fit
      data: [wax_in_gas, methane, ethane, ethene, propane, butane, nitrogen, carbon_dioxide]
      model: waxes
      parameters:
        gas_energy: {start: 0, prior: 10}
        gas_entropy: {start: 1, prior: 0.3}
        gas_exchange/methane: &far {start: 0, prior: 20}
        gas_exchange/ethane: &exchange {start: 0, prior: 2.5}
        gas_exchange/ethene: *exchange
        gas_exchange/propane: *exchange
        gas_exchange/nitrogen: *far
        gas_exchange/carbon dioxide: *far
        # The gases share one trend with temperature, unless their own data show another. Only CO2 and propane have the data for one with length.
        gas_exchange_slope: &trend {start: 0, prior: 10}
        gas_exchange_slope/methane: *trend
        gas_exchange_slope/nitrogen: *trend
        gas_exchange_size/propane: *exchange
        gas_exchange_size/carbon dioxide: *trend
  by_mixture:
    fit:
      <<: *fit
      cross_validation: {method: leave-one-system-out, where: source == "milhet2005" or source == "dasilva2017"}
  held_out:
    compute:
      from: [waxes.points, by_mixture.points, fitted.points]
      where: (from == "by_mixture.points") == (group == "n-alkanes at 20-100 MPa" or group == "Bim wax curves")
      columns:
        error: if(unit == "MPa", 100*deviation/measured, deviation)
        held_out_error: if(unit == "MPa", 100*held_out_deviation/measured, held_out_deviation)
        error_unit: if(unit == "MPa", "%", unit)
        kind: >-
          if(group == "Jet A" or group == "other jet fuels" or group == "diesel surrogates", "fuels",
          if(group == "aromatics and naphthenes" or group == "isoparaffins", "solvents",
          if(group == "n-alkanes at 1 atm" or group == "n-alkanes at 20-100 MPa" or group == "C38 and C50 on cooling", "n-alkanes",
          if(group == "Bim wax curves", "wax curves", group))))
      keep: [group, kind, source, system, quantity, error_unit, measured, error, held_out_error]
  targets:
    compute:
      from: held_out
      group_by: [group, error_unit]
      summarise: {n: count(error), aad: mean(abs(error)), held_out_aad: mean(abs(held_out_error)), held_out_bias: mean(held_out_error)}
  # For normal errors, 95 % lie within 2.456 mean absolute deviations. Unlike an RMS, that is not set by one gross miss.
  errors:
    compute:
      from: held_out
      group_by: [kind, error_unit]
      summarise:
        n: count(error)
        half_width: 2.456*mean(abs(held_out_error))
        inside_pct: 100*mean(abs(held_out_error) <= 2.456*mean(abs(held_out_error)))
  values:
    compute: {from: [waxes, fitted], keep: [parameter, value, std_error]}
  scatters:
    compute: {from: [waxes.scatters, fitted.scatters], keep: [source, quantity, n, leverage, scatter, scatter_unit]}
  systems:
    compute:
      from: held_out
      group_by: [source, system, error_unit]
      summarise: {n: count(error), aad: mean(abs(error)), bias: mean(error), held_out_aad: mean(abs(held_out_error))}

  # Each rival form differs in one way, and is fitted and held out like the preset.
  rivals:
    rank:
      data: *data
      scatter_by: *sources
      objective: soft-l1
      starts: 1
      cross_validation: leave-one-source-out
      by: source
      models:
        the preset: {model: *unfitted, parameters: *parameters}
        no heat capacity: {model: {<<: *unfitted, properties: polymorph}, parameters: *parameters}
        no rotator: {model: {<<: *unfitted, solids: [misfit, pure]}, parameters: {<<: [*shared, *misfit]}}
        Wilson's solid: {model: {<<: *unfitted, solids: [wilson, rotator, pure]}, parameters: {<<: [*shared, *rotator]}}
  forms:
    compute: {from: rivals, keep: [model, unit, aad, held_out_aad, difference, difference_half_width, verdict]}

  unfitted:
    validate: {data: [methane_wax, methane_bounds, carbon_dioxide_rich, dilute, eutectics], model: fitted}
  outside:
    rank:
      data: [heptane, jets, blends]
      models:
        polymorph: {model: fitted}
        polymorph-2: {model: polymorph-2}
        polymorph-1: {model: polymorph-1}
        coutinho2000: {model: coutinho2000}
        coutinho2006: {model: coutinho2006}
        sansot2005: {model: sansot2005}

tables:
  targets: Mean absolute deviations, in the fit and held out
  errors: The 95 % bands, and the share of held-out points inside them
  values: The parameters, with standard errors that are clustered by source
  scatters: The scatter of each source, and how many of the parameters it determines
  systems: Each system, in the fit and held out
  forms: Rival forms, with each source held out
  unfitted: Shipped points that are never fitted; the deviations of methane_bounds should not be positive
  outside.matrix: The outside test, as mean absolute deviations

figures:
  held_out:
    title: Deviations of WATs, held out
    x: Measured WAT (K)
    y: Calculated − measured (K)
    guide: zero
    layers: [{from: held_out, where: quantity == "wat", x: measured, y: held_out_error, by: group}]
  saturation:
    title: Deviations of saturation pressures, held out
    x: {label: Measured pressure (MPa), log: true}
    y: Calculated − measured (%)
    guide: zero
    layers: [{from: held_out, where: quantity == "saturation", x: measured, y: held_out_error, by: group}]
