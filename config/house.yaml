# A whole house: a dongle for sensors, another for weather alerts, and named sensors.
inputs:
  - {name: attic, type: rtlsdr, serial: "00000001", frequency: 433.92M}
  - {name: noaa, type: rtlsdr, serial: "00000002", band: weather}
adopt: manual
sensors:
  porch: {model: Oregon-THGR810, channel: 2, id: 224, name: Porch, area: Garden}
  wind: {model: Oregon-WGR800, channel: 0, id: 114, name: Wind, area: Garden}
  rain: {model: Oregon-PCR800, channel: 0, id: 45, name: Rain, area: Garden}
  door: {model: DSC-Security, id: 2405997, name: Back door}
  bell: {model: Generic-Remote, id: 4660, name: Bell}
stations:
  garden: {sensors: [porch, wind, rain]}
alerts:
  locations: ["039173"]
