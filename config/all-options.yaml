# Every key, with its default unless a comment says otherwise. docs/configuration.md explains them.
# Keys that name a file are commented out, so that this one loads as it is. Paths are relative to this file.
name: lab                        # default: the host name
state-dir: /var/lib/luxd         # default: $XDG_STATE_HOME/luxd, else ~/.local/state/luxd

coap:
  bind: [127.0.0.1, "::1"]       # or all; DTLS binds the same addresses
  port: 5683                     # or off, for DTLS only
  write: loopback                # who may write without DTLS: nobody, loopback or anybody
  sources: local                 # who is answered without DTLS: local, anybody, or more networks: [198.51.100.0/24]
  message-size: 1152             # the largest UDP payload; down to 64, or 128 with DTLS
  multicast: on                  # discovery on the All-CoAP-Nodes groups; never on loopback
  tcp: off                       # also CoAP over TCP, on the same port, for networks that drop UDP
  echo: off                      # makes UDP clients prove their address; turn it on wherever "sources" is widened

# dtls:                          # default: off. "luxd keygen" makes keys, and prints these lines
#   port: 5684
#   key: server.key              # the server's own, for clients with a public key or a certificate
#   certificate: server.pem      # and its chain, for clients with a certificate
#   clients:
#     - {identity: admin, psk-file: admin.key, role: write}     # or psk, or psk-hex
#     - {identity: panel, public-key: panel.pub, role: read}
#     - {identity: logger, certificate: logger.pem}
#     - {identity: gateway, ca: authority.pem}

web:                             # default: off
  bind: localhost                # or addresses, or all
  port: 8683
  hosts: [lab.example]           # names beside the machine's own; default: none
  # password-file: web.password  # a login that gives the right to write; "luxd passwd" makes it
  # certificate: web.crt         # with the key: HTTPS
  # key: web.key

directory:                       # default: none
  uri: coap://127.0.0.1:5700
  lifetime: 5min
  sector: floor-3                # default: none
  base: coap://127.0.0.1:5683    # default: the address that the directory is reached from

history:                         # default: off. "history: {}" gives these values
  readings: 7d                   # for how long single readings are kept
  minutes: 400d                  # and summaries by the minute. Those by the hour are kept for good
timezone: Europe/Berlin          # where a day begins; default: the board's

push:                            # default: off. It needs history
  url: http://127.0.0.1:8428/write
  # token-file: db.token
  # username: luxd               # with password-file, in place of a token
  # password-file: db.password
  # ca-file: authority.pem       # for https; default: the authorities that Java trusts

mqtt:                            # default: off
  uri: mqtt://127.0.0.1:1883     # no default; or mqtts://
  # ca-file: authority.pem       # for mqtts://; default: Java's list
  username: luxd                 # default: none
  # password-file: mqtt.password
  topic: luxd/NAME               # NAME stands for the server's name
  every: 10s                     # the least time between two readings on a topic
  home-assistant: on             # or off, or a discovery prefix
  write: off                     # on lets the broker's users change settings

limits:
  requests-per-second: 100
  writes-per-minute: 30
  body-size: 4096
  observers: 12000
  observers-per-peer: 64

sensors:
  desk:
    chip: vd6283
    title: Desk                  # default: the id
    bus: 1                       # no default; or simulated
    address: 0x20
    interval: 1s
    auto: on                     # left out, it is off when a gain or the exposure is given
    exposure: 100ms
    gain: 1x                     # all channels
    gain_red: 1x                 # likewise visible, blue, green, ir and clear
    dark: off
    light-source: daylight       # or led, fluorescent, filament, sodium, or umol/s/m2 for 1000 lx; default: none
    calibration:
      lux-factor: 1
      matrix:
        - [0.205570, 0.416700, -0.143816]
        - [-0.028752, 0.506372, -0.120614]
        - [-0.552625, 0.335866, 0.494781]
    flicker:                     # or off
      every: 10s
      spi: {controller: 0, chip-select: 0}                  # default: none; or simulated
      # iio: {device: TI-am335x-adc, channel: 0, rate: 8000}  # the analog pin in its place
  door:
    chip: apds9930               # docs/chips.md lists each chip's settings
    bus: 1
    # accept-id: 0x9F            # for a clone with an unknown id
    interrupt: 17                # a GPIO number; default: none, and the status is polled
    proximity_high: 600          # default: 0, no threshold
  lid:
    chip: iio                    # any light sensor that has a Linux driver: see docs/iio.md
    device: als                  # its name or label, NAME@1-0048, or its folder in sysfs
  model:
    chip: tsl4531
    bus: simulated
    low_power: off

simulation:
  illuminance: 500
  cct: 4000
  frequency: 100
  modulation: 0.2
  # waveform: lamp.csv           # a recording, in place of frequency and modulation
  proximity: 0
  unplugged: off
