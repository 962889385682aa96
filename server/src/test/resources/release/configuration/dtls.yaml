# Every kind of DTLS client. The test makes the key files.
coap: {port: off, write: nobody}
dtls:
  port: 5684
  key: server.key
  certificate: server.pem
  clients:
    - {identity: admin, psk-file: admin.key, role: write}
    - {identity: text, psk: only for this test, role: read}
    - {identity: digits, psk-hex: "000102030405060708090a0b0c0d0e0f"}
    - {identity: panel, public-key: panel.pub}
    - {identity: logger, certificate: logger.pem}
    - {identity: gateway, ca: ca.pem}
sensors:
  desk: {chip: vd6283, bus: 1}
