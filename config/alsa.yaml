# Weather alerts from a radio on a sound card. `arecord -L` lists the devices.
inputs:
  - {name: radio, type: alsa, device: "plughw:1"}
alerts:
  locations: ["039173"]
