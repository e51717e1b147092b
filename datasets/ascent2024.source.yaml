version: 1
citation: "FAA ASCENT project 065(A) (2024)"
transcription: "Model-transcribed from github.com/Kahaan83/UGRP_Hydrocarbons. Not checked against the printed paper."
notes: "Dilute n-C16. The results in octane and isooctane differ by 12.5 K, so these points are scored and never fitted."
