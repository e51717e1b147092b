version: 1
citation: "Sansot, Pauly, Daridon, Coutinho, AIChE J. 51 (2005) 2089, Tables 1-3"
doi: 10.1002/aic.10434
transcription: "Model-transcribed from the text of the paper, with its misprints kept. Not checked against the printed pages."
notes: "The `reconstructed` files are not measurements. In the mixtures, methane and decane are 45 mol % each, and the other 10 mol % falls off geometrically over the stated range with a mean carbon number of 22; 8-SM is 2-SM without its gas. In the diesel, the n-paraffin masses go as exp(−|n − 15|/4) from C10 to C32; their total of 10 mass % and the solvent are assumed."
