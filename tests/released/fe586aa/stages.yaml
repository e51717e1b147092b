version: 1
model: polymorph.parameters.yaml
datasets:
  mixture: {file: mixture.csv}
  onsets: {file: mixture_measured.csv, fluids: mixture}
  pvt: {file: pvt.csv}
  dead: {file: dead.csv}
  measured: {file: dead_measured.csv, fluids: dead}
  tank: {file: wax.csv, fluids: pvt, stock_tank: true}
  bim: {file: datasets/dasilva2017_fluids.csv}
  wats: {file: datasets/dasilva2017_wat.csv, fluids: bim, instrument: microscope}
stages:
  scored: {validate: {data: measured}}
  degassed: {validate: {data: tank, model: pvt.parameters.yaml}}
  published: {validate: {data: wats, model: coutinho2006}}
  fitted: {fit: {data: onsets, model: sansot2005, parameters: {temperature_shift: 0}, profile: true}}
  onset: {wat: {fluids: dead, P_MPa: [0.1, 20], instrument: dsc}}
  drawn: {wat: {fluids: mixture, model: draws.parameters.yaml, P_MPa: [1, 20]}}
  amounts: {curve: {fluids: mixture, model: draws.parameters.yaml, T_K: [295, 275], P_MPa: 10}}
  diagram: {envelope: {fluids: pvt, model: pvt.parameters.yaml, T_K: [330], P_MPa: [1, 25]}}
claims:
  - {item: A synthetic shift, published: -9, calculated: fitted.temperature_shift, tolerance: 1}
