# One simulated VD6283 on loopback: luxd serve --config config/simulated.yaml
name: demo
web: {port: 8683}
history: {}
sensors:
  vd6283:
    chip: vd6283
    bus: simulated
    flicker: {spi: simulated}
simulation: {illuminance: 500, cct: 4000, frequency: 100, modulation: 0.2}
