# Builds the sketch with Debian's gcc-avr and avr-libc; `make upload` also needs avrdude.
OUT ?= ../build/firmware
PORT ?= /dev/ttyACM0
# An older Nano's bootloader needs 57600.
UPLOAD_BAUD ?= 115200

$(OUT)/radio2mqtt_receiver.hex: $(OUT)/radio2mqtt_receiver.elf
	avr-objcopy -O ihex -R .eeprom $< $@

$(OUT)/radio2mqtt_receiver.elf: radio2mqtt_receiver/radio2mqtt_receiver.ino
	mkdir -p $(OUT)
	avr-g++ -mmcu=atmega328p -DF_CPU=16000000L -Os -Wall -Wextra -Werror -x c++ $< -o $@

.PHONY: upload
upload: $(OUT)/radio2mqtt_receiver.hex
	avrdude -p atmega328p -c arduino -P $(PORT) -b $(UPLOAD_BAUD) -U flash:w:$<:i
