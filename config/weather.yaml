# Weather alerts from a dongle, which hears all seven channels. Warnings also go out by e-mail.
inputs:
  - {name: noaa, type: rtlsdr, band: weather}
alerts:
  locations: ["039173"]
  forwarders:
    - type: email
      server: smtp://mail.example.org:587
      username: radio@example.org
      password: change me
      to: [me@example.org]
      events: [warning, emergency]
