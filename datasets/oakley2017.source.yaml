version: 1
citation: "Oakley et al., J. Chem. Thermodyn. (2017)"
doi: 10.1016/j.jct.2016.12.030
transcription: "Model-transcribed from github.com/Kahaan83/UGRP_Hydrocarbons. Not checked against the printed paper."
notes: "Liquidus temperatures by DSC."
