version: 1
model:
  preset: coutinho2006
  fluid: flory-unifac
  solids:
  - uniquac
  properties: coutinho2006
  lightest_former: 9
  pressure: none
  parameters:
    temperature_shift: 0.0
group_by:
- system
groups:
  toluene + n-C32:
    parameters:
      temperature_shift: 0.27767517558695526
    uncertainty:
      parameters:
      - temperature_shift
      covariance:
      - - 0.02274761983508781
      coverage_factor: 2.364624251592785
  toluene + n-C34:
    parameters:
      temperature_shift: -0.45027506232250725
    uncertainty:
      parameters:
      - temperature_shift
      covariance:
      - - 0.033464376770377204
      coverage_factor: 2.570581835636315
  toluene + n-C36:
    parameters:
      temperature_shift: -0.5574153007559735
    uncertainty:
      parameters:
      - temperature_shift
      covariance:
      - - 0.13017722398951775
      coverage_factor: 2.364624251592785
