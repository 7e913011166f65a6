# An Arduino with our firmware or ArduinoWeatherOS, an RFLink or a SIGNALduino.
# A name from /dev/serial/by-id is better, as it outlasts unplugging.
inputs:
  - {name: uno, type: serial, port: /dev/ttyACM0, dialect: auto}
