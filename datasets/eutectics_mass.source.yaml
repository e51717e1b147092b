version: 1
citation: "A DSC study of C11, C12 and C14 for cold storage; authors not verified"
transcription: "Model-transcribed from its abstract. Not checked against the printed paper."
notes: "The C12 + C14 row may repeat fpe2019, so these points are scored and never fitted."
