# A receiver module on header pin 11 of a Raspberry Pi. Feed it 3.3 V: 5 V can destroy the pin.
inputs:
  - {name: pin, type: gpio, line: 17, frequency: 433.92M}
