version: 1
citation: "Milhet, Pauly, Coutinho, Dirand, Daridon, Fluid Phase Equilib. 235 (2005) 173"
doi: 10.1016/j.fluid.2005.06.028
transcription: "Model-transcribed from the NIST/TRC ThermoML Archive (release 2020-09-30, doi:10.18434/mds2-2422; Riccardi et al., J. Comput. Chem. 43 (2022) 879) by way of the extract at github.com/Kahaan83/UGRP_Hydrocarbons, which holds no uncertainties. Not checked against the printed paper."
notes: "0.1-100 MPa, with the pure end members. Each row is a liquidus point. `solid` is the crystal that the source names, which need not be pure."
