version: 1
citation: "da Silva, do Carmo, Fleming, Daridon, Pauly, Tavares, J. Pet. Sci. Eng. (2017); three of the Bim mixtures of Dauphin et al. (1999)"
doi: 10.1016/j.petrol.2017.06.064
transcription: "Model-transcribed from github.com/1g0g0r/reservoir-simulator. Not checked against the printed paper."
notes: "Compositions and WATs are tabulated. The curves are read off plots, to 0.7 mass % and 0.7 K; solid is per mass of the whole feed."
