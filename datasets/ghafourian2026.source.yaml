version: 1
citation: "Ghafourian, Fani Kheshti, Saei Moghaddam, Chem. Process Des. 5 (2026) 54, Tables 1 and 2"
doi: 10.22111/cpd.2025.52907.1071
transcription: "Model-transcribed from the text of the paper, with its misprints kept. Not checked against the printed pages."
notes: "The errors are mean absolute deviations in K, although the text calls them per cent. The column `file` is ours, and names the measurements of each row."
