version: 1
citation: "Zhou et al., Processes (2026)"
doi: 10.3390/pr14081207
transcription: "Model-transcribed from github.com/CaptainEze/wat-dataset-generator. Not checked against the printed paper."
notes: "n-C38 and n-C50 in heptane, by DSC on cooling."
