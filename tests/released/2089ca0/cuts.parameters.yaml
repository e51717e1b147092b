version: 1
model:
  preset: polymorph
  fluid: joined
  solids:
  - misfit
  - rotator
  - pure
  properties: polymorph
  lightest_former: 9
  pressure: melting-line
  parameters:
    size_exponent: 0.3333333333333333
    monoclinic_gap: 0.559454
    monoclinic_enthalpy: 3951.51
    even_rotator_shift: 0.563471
    xi: -0.00921151
    ordered_slope: 0.23868
    rotator_slope: 0.224761
    slope_flattening: 2.02276
    free_volume_exponent: 1.53769
    aromatic_scale: 0.590419
    aromatic_slope: -0.536884
    fused_energy: 46.8355
    ring_energy: -0.470375
    end_energy: 30.4189
    gas_energy: -2.57604
    gas_entropy: 1.06703
    void_energy: 838.408
    length_tolerance: 0.75984
    rotator_cohesion: 0.518173
    temperature_shift: 12.6092151247173
    enthalpy_scale: 1.002058400251333
uncertainty:
  parameters:
  - temperature_shift
  - enthalpy_scale
  covariance:
  - - 15.329263127630668
    - -0.1972226665772508
  - - -0.1972226665772508
    - 0.002629515209924628
  coverage_factor: 3.1824463052837046
