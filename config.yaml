# The manifest of the Home Assistant add-on. Examples of radio2mqtt's own settings are in config/.
# The Supervisor builds from this file's folder and sees nothing above it, so it has to be here.
name: radio2mqtt
version: 1.0.0
slug: radio2mqtt
description: Radio sensors and weather alerts, from an RTL-SDR dongle, a GPIO pin or a serial board
arch: [aarch64, amd64]
homeassistant: 2025.4.0
services: ["mqtt:want"]
usb: true
uart: true
gpio: true
udev: true
ingress: true
ingress_port: 8433
panel_icon: mdi:radio-tower
watchdog: tcp://[HOST]:[PORT:8433]
ports:
  8433/tcp: null
map:
  - {type: addon_config, read_only: false}
  - {type: ssl}
options:
  input: rtlsdr
  frequency: 433.92M
  adopt: auto
  alert_locations: []
schema:
  input: list(rtlsdr|rtl_tcp|serial|gpio)
  frequency: str
  adopt: list(auto|manual)
  alert_locations: ['match(^\d{5,6}$)']
  dongle_serial: str?
  gain: str?
  rtl_tcp_host: str?
  rtl_tcp_port: port?
  serial_port: device(subsystem=tty)?
  gpio_line: int(0,1023)?
  interval: str?
  altitude: int?
  mqtt_url: str?
  mqtt_username: str?
  mqtt_password: password?
  log_level: list(error|warning|info|debug)?
