version: 1
citation: "Provost, Chevallier, Bouroukba, Dirand, Ruffier-Meray, Béhar, Rev. IFP 53 (1998) 27, Tables 1-4"
doi: 10.2516/ogst:1998005
transcription: "Model-transcribed from the text of the paper, with its misprints kept. Not checked against the printed pages."
notes: "In Table 2, index 1 is the heavy alkane and 2 is heptane. Table 4 calls the Margules liquid Redlich-Kister."
