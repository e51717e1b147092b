version: 1
citation: "The Python packages `thermo` 0.6.1 and `chemicals` 1.5.2 (Caleb Bell and contributors), which compile the CRC Handbook and other sources"
transcription: "Exported by script. The UNIFAC groups are model-labelled."
notes: "Decalin's volume is the mean of the cis and trans isomers. Rows with a carbon number alone are Coutinho's fuel solvents, whose constants waxfit estimates."
