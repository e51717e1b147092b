version: 1
citation: "33 papers, with a DOI in each row"
transcription: "Model-transcribed from the NIST/TRC ThermoML Archive (release 2020-09-30, doi:10.18434/mds2-2422; Riccardi et al., J. Comput. Chem. 43 (2022) 879) by way of the extract at github.com/Kahaan83/UGRP_Hydrocarbons, which holds no uncertainties. Not checked against the printed paper."
notes: "Not evaluated. Some enthalpies include the solid-solid transition, and some values repeat."
