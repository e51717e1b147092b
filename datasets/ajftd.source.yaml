version: 1
citation: "Alternative Jet Fuel Test Database"
transcription: "Model-transcribed from github.com/Kahaan83/UGRP_Hydrocarbons. Not checked against the printed paper."
notes: "Whole GCxGC analyses of six fuels, some nearly all isoparaffin. An open-ended bin stands at its carbon number. The source lacks the n-C16 row of POSF5699."
