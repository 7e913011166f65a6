# Replays a recording and ends. A replay publishes and stores, so this one keeps to itself.
# To make a recording: radio2mqtt simulate Nexus-TH id=7 channel=1 -o capture_433.92M_250k.cu8
mqtt: {base_topic: replay}
homeassistant: {discovery: false}
state_dir: replay-state
inputs:
  - {type: file, path: capture_433.92M_250k.cu8}
sensors:
  shed: {model: Nexus-TH, channel: 1, id: 7}
