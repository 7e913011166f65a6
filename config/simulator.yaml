# Made-up sensors, to try the page with no hardware. They keep out of Home Assistant.
mqtt: {base_topic: demo}
homeassistant: {discovery: false}
state_dir: demo-state
inputs:
  - {type: simulator}
