version: 2
model: {preset: polymorph}
