# After a change: luxd check /etc/luxd/luxd.yaml && sudo systemctl restart luxd
# /usr/share/doc/luxd/examples/all-options.yaml has every key.
state-dir: /var/lib/luxd
coap:
  bind: [127.0.0.1, "::1"]     # "all" lets the local network read; writing stays with this machine
web:
  bind: localhost              # "all" opens the page to the network
  port: 8683
  # password-file: web.password  # a login for other machines: see /usr/share/doc/luxd/docs/how-to/headless-board.md
history: {}                    # keeps readings and daily totals in the state-dir
sensors:                       # "sudo luxd scan" prints this section for what is connected
  vd6283: {chip: vd6283, bus: 1}
