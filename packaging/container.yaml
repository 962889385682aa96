# The container's /etc/luxd/luxd.yaml. It binds every address, since published ports do not reach its loopback.
coap: {bind: all}
web: {bind: all, port: 8683}
history: {}
sensors:
  vd6283: {chip: vd6283, bus: 1}
