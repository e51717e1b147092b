version: 1
citation: "Fluid Phase Equilib. 127 (1997) 129"
transcription: "Model-transcribed from its abstract. Not checked against the printed paper."
notes: "One point at a critical end point, with 96 mol % methane. It is scored and never fitted."
