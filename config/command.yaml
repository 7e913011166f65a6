# Weather alerts from a program that writes sound.
inputs:
  - {name: noaa, type: command, command: "rtl_fm -M fm -f 162.55M -s 24k -"}
alerts:
  locations: ["039173"]
