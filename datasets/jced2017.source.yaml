version: 1
citation: "Authors not verified, J. Chem. Eng. Data (2017)"
doi: 10.1021/acs.jced.7b00171
transcription: "Model-transcribed from the NIST/TRC ThermoML Archive (release 2020-09-30, doi:10.18434/mds2-2422; Riccardi et al., J. Comput. Chem. 43 (2022) 879) by way of the extract at github.com/Kahaan83/UGRP_Hydrocarbons, which holds no uncertainties. Not checked against the printed paper."
notes: "Each row is a liquidus point. `solid` is the crystal that the source names, which need not be pure."
