# One RTL-SDR dongle, and the broker of Home Assistant.
mqtt:
  url: mqtt://homeassistant.local
  username: radio
  password: change me
inputs:
  - {type: rtlsdr, frequency: 433.92M}
