version: 1
model:
  preset: coutinho2006
  fluid: nrtl
  solids:
  - pure
  properties: coutinho2006
  lightest_former: 9
  pressure: none
  parameters:
    nrtl_dg12: -412.9144748668334
    nrtl_dg21: 0.0
uncertainty:
  parameters:
  - nrtl_dg12
  covariance:
  - - 29893.177089555662
  coverage_factor: 2.364624251592785
