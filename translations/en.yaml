# The labels of the Home Assistant add-on's options. It has to be beside config.yaml.
configuration:
  input:
    name: Input
    description: >-
      What to listen with: a dongle, a dongle on another machine, a serial board or a GPIO pin.
      For several inputs, write a radio2mqtt.yaml as the documentation says.
  frequency:
    name: Frequency
    description: For a dongle. 433.92M for most sensors, 868.3M, 915M, or "weather" for alerts.
  adopt:
    name: New sensors
    description: With auto, a sensor that is heard regularly is added. With manual, you pick them.
  alert_locations:
    name: Alert locations
    description: The SAME codes whose weather alerts you want, such as 039173. None means all.
  dongle_serial:
    name: Dongle's serial number
    description: Picks one of several dongles.
  gain:
    name: Gain
    description: auto, or a number of dB.
  rtl_tcp_host:
    name: rtl_tcp host
    description: The machine that has the dongle.
  rtl_tcp_port:
    name: rtl_tcp port
    description: 1234 if not given.
  serial_port:
    name: Serial port
    description: Where the Arduino, RFLink or SIGNALduino is plugged in.
  gpio_line:
    name: GPIO line
    description: The GPIO (BCM) number of the receiver module's pin, such as 17.
  interval:
    name: Interval
    description: How often a sensor's state is published, such as 60s or 5m.
  altitude:
    name: Altitude
    description: In metres, for pressure at sea level.
  mqtt_url:
    name: MQTT broker
    description: Only if you do not use the Mosquitto add-on. Such as mqtt://nas.local:1883.
  mqtt_username:
    name: MQTT user
    description: For that broker.
  mqtt_password:
    name: MQTT password
    description: For that broker.
  log_level:
    name: Log level
    description: info if not given.
network:
  8433/tcp: The page, from outside Home Assistant. It needs web.password in radio2mqtt.yaml.
