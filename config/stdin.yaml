# Readings from another program: rtl_433 -F json | radio2mqtt run -c stdin.yaml
inputs:
  - {name: rtl_433, type: stdin, format: jsonl}
