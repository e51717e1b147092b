version: 1
citation: "Finke, Gross, Waddington, Huffman, J. Am. Chem. Soc. 76 (1954) 333"
transcription: "Model-transcribed from github.com/Kahaan83/UGRP_Hydrocarbons. Not checked against the printed paper."
notes: "Enthalpies are in thermochemical calories."
