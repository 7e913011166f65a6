protocols:
  - omni_format: 2
    model: Garden-Probe
    fields:
      - {key: moisture, first: 24, width: 8}
