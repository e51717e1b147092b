version: 1
model:
  preset: sansot2005
  fluid: peng-robinson
  solids:
  - wilson
  properties: coutinho2006
  lightest_former: 11
  pressure: poynting
  parameters:
    xi_per_paraffin: 0.003537
    temperature_shift: -0.7473742927877123
uncertainty:
  parameters:
  - temperature_shift
  covariance:
  - - 0.19959050261000527
  coverage_factor: 1.959963984540054
