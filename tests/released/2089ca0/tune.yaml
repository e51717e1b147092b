version: 1
datasets:
  cuts_data: {file: cuts_measured.csv, fluids: cuts.csv}
  mixture_data: {file: mixture_wat.csv, fluids: mixture.csv}
  toluene: {file: datasets/jennings2005_toluene_C3*.csv}
  heptane: {file: datasets/jennings2005_C7_C36.csv}
stages:
  cuts:
    fit: {data: cuts_data, parameters: {temperature_shift: 0, enthalpy_scale: {start: 1, prior: 0.1}}, starts: 1}
  mixture:
    fit: {data: mixture_data, model: sansot2005, parameters: {temperature_shift: 0}}
  groups:
    fit: {data: toluene, model: coutinho2006, parameters: {temperature_shift: {start: 0, per_group: true}}, group_by: system}
  nrtl:
    fit:
      data: heptane
      model: {preset: coutinho2006, fluid: nrtl, solids: [pure]}
      parameters: {nrtl_dg12: 0, nrtl_dg21: {start: 0, fixed: true}}
      starts: 1
