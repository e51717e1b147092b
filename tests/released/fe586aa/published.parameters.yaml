version: 2
model: {preset: sansot2005, parameters: {temperature_shift: -1}}
