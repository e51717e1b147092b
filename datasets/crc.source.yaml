version: 1
citation: "Coordinating Research Council, project AV-33-22"
transcription: "Model-transcribed from github.com/Kahaan83/UGRP_Hydrocarbons. Not checked against the printed paper."
notes: "21 Jet A and A-1 fuels. n-Paraffins are by GCxGC, to 0.01 mass %, and `rest` follows from the mean molar mass. The freezing points are the suppliers', by methods that are not stated. CRC01, 08, 12, 23 and 35 are nearly one fuel."
