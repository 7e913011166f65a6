name: "$$${UNSET_NAME:-pi}"
INTERVAL: 1h30m
inputs:
  - &dongle {type: rtl_tcp, frequency: 433,92M, sample_rate: 1.024 MS/s}
  - {<<: *dongle, name: shed, frequency: 868.3 MHz, port: 0x4d2}
web: "[::1]:80"
mqtt: {url: "wss://[::1]:443/mqtt"}
alerts: {locations: 39173, recordings: 1 GiB}
