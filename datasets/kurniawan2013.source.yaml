version: 1
citation: "Kurniawan, Adiwar, Mulia, Anwar, Sci. Contrib. Oil Gas 36 (2013) 75"
transcription: "Model-transcribed from github.com/CaptainEze/wat-dataset-generator. Not checked against the printed paper."
notes: "The n-paraffins alone, as mass % of a crude of 162.9 g/mol and 41.4 °API; measured to C38 and extrapolated above. The WAT is by DSC, with no stated uncertainty, and there is no wax curve. Low trust, so an example of tuning and not a benchmark."
