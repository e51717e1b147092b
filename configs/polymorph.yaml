version: 1
title: "polymorph: the fit, its held-out error and an outside test"
description: >-
  One parameter set is fitted in two steps, with the same weight for each source: first the wax on mixtures without gas, then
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
  compressed: {file: datasets/milhet2005_*.csv, filter: P_MPa >= 1, group: n-alkanes at 20-100 MPa}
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

  wax_in_gas: {file: [datasets/gregorowicz2006_C3_C40.csv, datasets/gregorowicz2006_ethene_C20.csv], group: wax with gas}
  # Five per cent of a pressure counts as much as one kelvin. The coldest methane + C17 points may hold solid.
  methane: &gas {file: datasets/saturation/*_C1_*.csv, filter: source != "pauly2007" or T_K > 292.5, weight: 0.2, group: methane}
  ethane: {<<: *gas, file: datasets/saturation/*_C2_C14.csv, group: ethane}
  ethene: {<<: *gas, file: datasets/saturation/*_ethene_C20.csv, group: ethene}
  propane: {<<: *gas, file: datasets/saturation/*_C3_C10.csv, group: propane}
  butane: {<<: *gas, file: datasets/saturation/*_C4_C10.csv, group: n-C4}
  nitrogen: {<<: *gas, file: datasets/saturation/*_N2_C12.csv, group: nitrogen}
  carbon_dioxide: {<<: *gas, file: datasets/saturation/*_CO2_*.csv, filter: x_CO2 <= 0.75, group: carbon dioxide}

stages:
  # The start has polymorph's parts and none of its values, so that no fold has seen its points.
  waxes:
    fit: &fit
      data: &data [alkanes, bim_wat, hexadecane, long_chains, compressed, rings, branched, curves, jet_a_twins, jet_a_first, jet_a_second, other_jets, diesels]
      model: &unfitted
        preset: coutinho2006
        fluid: joined
        solids: [misfit, rotator, pure]
        properties: polymorph2
        pressure: melting-line
        parameters: {size_exponent: 0.3333333333333333}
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
            aromatic_scale: {start: 1, prior: 0.2}
            aromatic_slope: {start: 0, prior: 0.25}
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
      equal_weight: &weights [source, quantity]
      cluster: source
      objective: soft-l1
      scale: 0.5
      starts: 1
      cross_validation: leave-one-source-out
      by: group
  fitted:
    fit:
      <<: *fit
      data: [wax_in_gas, methane, ethane, ethene, propane, butane, nitrogen, carbon_dioxide]
      model: waxes
      scale: 1
      parameters:
        gas_energy: {start: 0, prior: 2.5}
        gas_entropy: {start: 1, prior: 0.3}
        gas_exchange/methane: &exchange {start: 0, prior: 5}
        gas_exchange/ethane: *exchange
        gas_exchange/ethene: *exchange
        gas_exchange/propane: *exchange
        gas_exchange/nitrogen: {start: 0, prior: 20}
        gas_exchange/CO2: *exchange
        gas_exchange_slope: *exchange
        gas_exchange_slope/methane: *exchange
        gas_exchange_slope/nitrogen: {start: 0, prior: 20}
        gas_exchange_slope/CO2: *exchange
        gas_exchange_size: *exchange
        gas_exchange_size/methane: *exchange
        gas_exchange_size/CO2: *exchange
