version: 1
model: coutinho2006
formats: [parquet, latex]
datasets:
  bim: {file: datasets/dasilva2017_fluids.csv}
  wats: {file: datasets/dasilva2017_wat.csv, fluids: bim}
  toluene: {file: datasets/jennings2005_toluene_*.csv, uncertainty: 0.5, weight: 1, group: toluene}
  mixture: {file: mixture.csv}
  cuts: {file: cuts.csv}
  measured: {file: cuts_measured.csv, fluids: cuts}
  pure: {file: datasets/finke1954_pure.csv}
  wax: {moles: {wax: {n-C28: 1}}}
stages:
  scored: {validate: {data: [wats, toluene], by: source}}
  stored: {validate: {data: measured, model: cuts.parameters.yaml}}
  fitted: {fit: {data: toluene, parameters: {temperature_shift: 0, enthalpy_scale: 1}, profile: true}}
  line: {regress: {from: pure, formula: T_triple_K = a*ln(carbon_number) + b, parameters: {a: 1, b: 0}}}
  board: {rank: {data: wats, models: [coutinho2000, won1986]}}
  onset: {wat: {fluids: mixture, model: mixture.parameters.yaml, P_MPa: [1, 20], threshold_mass_pct: 0.1}}
  amounts: {curve: {fluids: cuts, model: cuts.parameters.yaml, T_K: [290, 270], P_MPa: 10}}
  diagram: {envelope: {fluids: cuts, model: cuts.parameters.yaml, T_K: [330], P_MPa: [1, 20]}}
  liquidus: {solubility: {solutes: wax, solvent: heptane, fraction: [0.01, 0.1]}}
  melting: {properties: {from: pure, sets: [won, coutinho2006]}}
  energy: {fusion: {components: n-C28, T_K: [300]}}
  mean: {compute: {from: scored.points, group_by: system, summarise: {bias: mean(deviation)}}}
figures:
  parity: {title: Parity, x: Measured (K), y: Calculated (K), layers: [{from: scored.points, x: measured, y: calculated}]}
claims:
  - {item: A synthetic slope, published: 140, calculated: line.a, tolerance: 10}
