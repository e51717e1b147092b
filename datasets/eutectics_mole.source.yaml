version: 1
citation: "Sequeira et al., Int. J. Thermophys. (2024), and Int. J. Thermophys. 45 (8) (2024) for C9 + C11"
doi: 10.1007/s10765-023-03317-9
transcription: "Model-transcribed from the abstracts. Not checked against the printed paper."
notes: "Eutectic and minimum melting points by DSC."
