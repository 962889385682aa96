# Every key that is not a chip's setting, except those in alternatives.yaml and dtls.yaml.
name: lab
state-dir: state
coap:
  bind: [127.0.0.1, "::1"]
  port: 5683
  write: loopback
  sources: [local, 198.51.100.0/24]
  message-size: 1152
  multicast: on
web: {bind: localhost, port: 8683, hosts: [lab.example]}
directory: {uri: "coap://127.0.0.1:5700", lifetime: 5min, sector: floor-3, base: "coap://127.0.0.1:5683"}
limits: {requests-per-second: 100, writes-per-minute: 30, body-size: 4096, observers: 12000, observers-per-peer: 64}
sensors:
  desk:
    chip: vd6283
    bus: 1
    address: 0x20
    gain: 5x
    calibration:
      lux-factor: 1.1
      matrix: [[0.2, 0.4, -0.1], [0, 0.5, -0.1], [-0.5, 0.3, 0.5]]
    flicker: {every: 10s, spi: {controller: 0, chip-select: 0}}
  shelf:
    chip: vd6283
    bus: 2
    flicker: {iio: {device: TI-am335x-adc, channel: 0, rate: 8000}}
  door: {chip: apds9930, bus: 1, interrupt: 17}
  model: {chip: tsl4531, bus: simulated}
simulation: {illuminance: 500, cct: 4000, frequency: 100, modulation: 0.2, proximity: 0, unplugged: off}
