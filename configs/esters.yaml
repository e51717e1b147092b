version: 1
title: Fatty acid ethyl esters as solutes of one's own
description: >-
  Each ester freezes as a pure crystal from an ideal liquid. Its melting point is that of the pure end of a binary, and its enthalpy is
  regressed on the binaries of two esters. The two ternaries, and the solutions in decane, are then predicted.

components: [datasets/esters/components.csv]
model: {fluid: ideal, solids: [pure]}

datasets:
  binaries:
    file:
      - datasets/esters/fpe2012_E18-1_E12.csv
      - datasets/esters/fpe2012_E18-1_E16.csv
      - datasets/esters/fpe2013_E12_E16.csv
      - datasets/esters/fpe2013_E12_E18.csv
      - datasets/esters/fpe2013_E16_E18.csv
    # The pure ends give the melting points, and so test nothing.
    filter: &mixtures solute_fraction > 0 and solute_fraction < 1
  with_oleate: {file: datasets/esters/fpe2012_E18-1_E12_E16.csv}
  with_octadecanoate: {file: datasets/esters/fpe2013_E12_E16_E18.csv}
  with_decane: {file: datasets/esters/fpe2016_*.csv, filter: *mixtures}

stages:
  enthalpies:
    fit:
      data: binaries
      parameters:
        melting_enthalpy/ethyl dodecanoate: &enthalpy {start: 50000, bounds: [10000, 150000]}
        melting_enthalpy/ethyl hexadecanoate: *enthalpy
        melting_enthalpy/ethyl octadecanoate: *enthalpy
        melting_enthalpy/ethyl oleate: *enthalpy
      by: [system]
      plot: true
  predicted:
    validate: {data: [with_oleate, with_octadecanoate], model: enthalpies, by: [dataset], plot: true}
  in_decane:
    validate: {data: with_decane, model: enthalpies, by: [system], plot: true}

tables:
  enthalpies: Melting enthalpies, regressed on the binaries
  enthalpies.summary: Deviations of the binaries
  predicted: Deviations of the ternaries, which were not fitted
  in_decane: Deviations of the solutions in decane, which were not fitted
