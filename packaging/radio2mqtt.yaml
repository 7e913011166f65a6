# The configuration of radio2mqtt. As it stands, it listens with the first dongle at 433.92 MHz
# and publishes to the broker on this machine. Remove the # from what you need, then:
#
#   sudo radio2mqtt check -c /etc/radio2mqtt/radio2mqtt.yaml && sudo systemctl restart radio2mqtt
#
# Every key is in /usr/share/doc/radio2mqtt/configuration.md, and examples/ is beside it.

# The broker that Home Assistant uses. Also mqtts://, ws:// and wss://.
#mqtt:
#  url: mqtt://homeassistant.local:1883
#  username: radio
#  password: "change me"

# What to listen with.
#inputs:
#  - {name: dongle, type: rtlsdr, serial: "0001", frequency: 433.92M}
#  - {name: noaa, type: rtlsdr, serial: "0002", band: weather}
#  - {name: shed, type: rtl_tcp, host: shed.local, frequency: 868.3M}
#  - {name: pin, type: gpio, line: 17}
#  - {name: uno, type: serial, port: /dev/ttyUSB0}

# How often a sensor's state is published. Contacts and alarms go out at once.
#interval: 60s

# auto adopts a sensor that is heard regularly. manual leaves the choice to you, on the page.
#adopt: auto

# Sensors that you know. The key is the lasting name in topics and in Home Assistant.
#sensors:
#  porch: {model: Oregon-THGR810, channel: 2, id: 224, name: Porch, area: Garden}

# The SAME codes of the places whose weather alerts you want.
#alerts:
#  locations: ["039173"]

# The page is for this machine alone, at http://localhost:8433, until you open it to the network.
#web:
#  listen: 0.0.0.0:8433
#  password: "change me"
