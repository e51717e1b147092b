version: 1
title: A model tuned to pvt
units: C,MPa
datasets:
  measured1:
    file: inputs/wax.csv
    fluids: fluids
    stock_tank: true
  fluids:
    file: inputs/pvt.csv
stages:
  tuned:
    tune:
      data:
      - measured1
      fluids: fluids
tables:
  tuned.summary: Mean deviations, before tuning and after
  tuned.points: Each measurement, before tuning and after, with the tuned model's 95 % band
  tuned: The parameters, with 95 % intervals
  tuned.next: What to measure next
