version: 1
citation: "Jennings, Weispfennig, Fluid Phase Equilib. (2005)"
doi: 10.1016/j.fluid.2004.10.021
transcription: "Model-transcribed from the NIST/TRC ThermoML Archive (release 2020-09-30, doi:10.18434/mds2-2422; Riccardi et al., J. Comput. Chem. 43 (2022) 879) by way of the extract at github.com/Kahaan83/UGRP_Hydrocarbons, which holds no uncertainties. Not checked against the printed paper."
notes: "Part of the paper's systems. Each row is a liquidus point. `solid` is the crystal that the source names, which need not be pure."
