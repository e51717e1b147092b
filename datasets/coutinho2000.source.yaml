version: 1
citation: "Coutinho, Energy Fuels 14 (2000) 625, Tables 1-3"
doi: 10.1021/ef990203c
transcription: "Model-transcribed from the text of the paper, with its misprints kept. Not checked against the printed pages."
notes: "The `reconstructed` files are not measurements. They restate Tables 1 and 2 as fluids, whose n-alkanes waxfit spreads geometrically over the stated range. Without aromatics, one isoparaffin keeps the mean molar mass. In Table 3, `T_C` is the measured cloud point."
