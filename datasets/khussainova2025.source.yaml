version: 1
citation: "Khussainova, Ismailova, Moldabayeva, Bekbau, Delikesheva, Zhumanbetova, Ismailov, Bakesheva, Eng. Technol. Appl. Sci. Res. 15 (2025) 21505, Tables IV-XV"
doi: 10.48084/etasr.9644
transcription: "Model-transcribed from the text of the paper, with its misprints kept. Not checked against the printed pages."
notes: "The concentrations are shares of peak area, which the paper uses as mole fractions. Undecane is misprinted as C111H24 in two tables, and is read as C11."
