version: 1
model: {parameters: {temperature_shift: -2}}
