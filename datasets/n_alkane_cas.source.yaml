version: 1
citation: "The Python package `chemicals` 1.5.2 (Caleb Bell and contributors)"
transcription: "Exported by script."
notes: "CAS registry numbers of the n-alkanes."
