# A gateway that merges its own dongle, every receiver on its broker, and rtl_433's events.
inputs:
  - {name: house, type: rtlsdr}
  - {name: receivers, type: mqtt}
  - {name: rtl_433, type: mqtt, topic: rtl_433/+/events}
