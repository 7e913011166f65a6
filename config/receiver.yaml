# A further machine, which only passes on what it hears. Its gateway is mqtt.yaml.
name: shed
role: receiver
mqtt: {url: "mqtt://house.local"}
inputs:
  - {type: rtlsdr}
