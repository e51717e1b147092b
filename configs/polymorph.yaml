version: 1
title: "polymorph: the fit, its held-out error and an outside test"
description: >-
  One parameter set is fitted to all the shipped mixtures, with the same weight for each source. The preset's values are the
  table `fitted`. Held-out deviations come from fits that never saw the point's source; for Milhet's binaries and the Bim
  curves, its mixture. External data is only scored.

datasets:
  alkanes:
    file: [datasets/milhet2005_*.csv, datasets/fpe2019_*.csv, datasets/morawski2005_*.csv, datasets/jennings2005_C7_C36.csv]
    filter: P_MPa < 1
    group: n-alkanes at 1 atm
  bim_wat: {file: datasets/dasilva2017_wat.csv, fluids: datasets/dasilva2017_fluids.csv, group: n-alkanes at 1 atm}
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
  propane: {file: datasets/gregorowicz2006_C3_C40.csv, group: propane + C40}
  curves: {file: datasets/dasilva2017_curve.csv, fluids: datasets/dasilva2017_fluids.csv, group: Bim wax curves}

  heptane: {external: heptane_C*.csv}
  jet_fluids: {external: jet_fluids.csv}
  jets: {external: jet_wat.csv, fluids: jet_fluids}
  north_sea_oil: {external: northsea_fluids.csv}
  north_sea: {external: northsea_curve.csv, fluids: north_sea_oil}
  garden_banks_oil: {external: gardenbanks_nalkanes.csv, recipe: {paraffin_mass_pct: 14.77}}
  garden_banks: {external: gardenbanks_curve.csv, fluids: garden_banks_oil}

stages:
  # Most effects are seen by one source alone. The priors keep a fit without that source physical.
  fitted:
    fit: &fit
      data: &data [alkanes, bim_wat, compressed, rings, branched, propane, curves]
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
            gas_energy: {start: 0, prior: 2.5}
            gas_entropy: {start: 1, prior: 0.1}
          - &misfit
            void_energy: {start: 800, prior: 200}
            length_tolerance: {start: 0, prior: 0.5}
          - &rotator
            rotator_cohesion: {start: 0.5, prior: 0.1}
      equal_weight: &weights [source, quantity]
      objective: soft-l1
      scale: 0.5
      starts: 1
      cross_validation: leave-one-source-out
      by: group
  by_mixture:
    fit:
      <<: *fit
      cross_validation: {method: leave-one-system-out, where: source == "milhet2005" or source == "dasilva2017"}
  targets:
    compute:
      from: [fitted.summary, by_mixture.summary]
      where: (from == "by_mixture.summary") == (group == "n-alkanes at 20-100 MPa" or group == "Bim wax curves")
      columns: {held_out: 'if(from == "fitted.summary", "source", "mixture")'}
      keep: [group, unit, n, aad, held_out, held_out_aad, held_out_bias, failed]
  values:
    compute: {from: fitted, keep: [parameter, value, low, high]}
  systems:
    compute:
      from: fitted.points
      group_by: [source, system, unit]
      summarise: {n: count(measured), aad: mean(abs(deviation)), bias: mean(deviation), held_out_aad: mean(abs(held_out_deviation))}

  # Each rival form differs in one way, and is fitted and held out like the preset.
  rivals:
    rank:
      data: *data
      equal_weight: *weights
      objective: soft-l1
      scale: 0.5
      starts: 1
      cross_validation: leave-one-source-out
      by: source
      models:
        the preset: {parameters: *parameters}
        no rotator: {model: {solids: [misfit, pure]}, parameters: {<<: [*shared, *misfit]}}
        Wilson's solid: {model: {solids: [wilson, rotator, pure]}, parameters: {<<: [*shared, *rotator]}}
        UNIQUAC's solid: {model: {solids: [uniquac, rotator, pure]}, parameters: {<<: [*shared, *rotator]}}
        no void energy: {parameters: {<<: *parameters, void_energy: &none {start: 0, fixed: true}}}
        with a heat capacity: {parameters: {<<: *parameters, heat_capacity: {start: 2, prior: 0.5}}}
        straight melting lines: {parameters: {<<: *parameters, slope_flattening: *none}}
        no contrast terms: {parameters: {<<: *parameters, end_energy: *none, fused_energy: *none}}
        no gas entropy: {parameters: {<<: *parameters, gas_entropy: *none}}
        Flory's free volume: {parameters: {<<: *parameters, size_exponent: *none, free_volume_exponent: {start: 3.3, prior: 0.125}}}
        Larsen's size term: {parameters: {<<: *parameters, size_exponent: {start: 0.6667, fixed: true}, free_volume_exponent: *none}}
  forms:
    compute:
      from: rivals.summary
      group_by: model
      summarise: {aad: mean(aad), held_out_aad: mean(held_out_aad), failed: sum(failed + out_of_range)}

  outside:
    rank:
      data: [heptane, jets, north_sea, garden_banks]
      models: {polymorph: {model: fitted}, coutinho2000: {model: coutinho2000}, coutinho2006: {model: coutinho2006}, sansot2005: {model: sansot2005}}

tables:
  targets: Mean absolute deviations, in the fit and held out
  values: The parameters, with 95 % intervals
  systems: Each system, in the fit and with its source held out
  forms: Rival forms, as the mean over sources of each source's deviation
  outside.matrix: The outside test, as mean absolute deviations

figures:
  held_out:
    title: Deviations of WATs, with each source held out
    x: Measured WAT (K)
    y: Calculated − measured (K)
    guide: zero
    layers: [{from: fitted.points, where: quantity == "wat", x: measured, y: held_out_deviation, by: group}]
  residuals:
    title: Deviations of WATs in the fit
    x: {label: Mole fraction of the longest n-alkane, log: true}
    y: Calculated − measured (K)
    guide: zero
    layers: [{from: fitted.points, where: quantity == "wat" and solute_fraction > 0, x: solute_fraction, y: deviation, by: group}]
