# A dongle on another machine, which runs: rtl_tcp -a 0.0.0.0
inputs:
  - {name: attic, type: rtl_tcp, host: attic.local, port: 1234, frequency: 868.3M}
