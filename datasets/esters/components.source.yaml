version: 1
citation: "The pure ends of the binaries fpe2012_* and fpe2013_* in this folder"
notes: "Molar masses follow from the formulas. The enthalpies are not measurements: one round number starts the regression in configs/esters.yaml."
