version: 1
citation: "Mueller et al., Energy Fuels (2016); compositions from NIST Technical Note 1949"
doi: 10.1021/acs.energyfuels.5b02879
transcription: "Model-transcribed from github.com/Kahaan83/UGRP_Hydrocarbons. Not checked against the printed paper."
notes: "Cloud points of diesel surrogates, on cooling."
