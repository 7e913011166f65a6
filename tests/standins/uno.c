/* Stands in for an Arduino Uno: simavr runs the firmware named by the argument. Standard input
 * gives the levels on D8 in microseconds, negative for low, and the UART goes to standard output.
 */
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define CYCLES_PER_US 16

static void on_byte(struct avr_irq_t *irq, uint32_t value, void *uart)
{
    (void)irq;
    fputc((int)value, uart);
}

int main(int argc, char **argv)
{
    /* simavr prints its own messages on standard output. */
    FILE *uart = fdopen(dup(STDOUT_FILENO), "w");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    elf_firmware_t firmware = {0};
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    if (argc != 2 || !uart || !avr || elf_read_firmware(argv[1], &firmware) != 0)
        return EXIT_FAILURE;
    avr_init(avr);
    firmware.frequency = CYCLES_PER_US * 1000000;
    avr_load_firmware(avr, &firmware);
    uint32_t no_console_and_no_sleep = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_console_and_no_sleep);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
                            on_byte, uart);
    avr_irq_t *pin = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 0);
    avr_cycle_count_t until = 0;
    for (char text[32]; scanf("%31s", text) == 1;) {
        long level_us = strtol(text, NULL, 10);
        avr_raise_irq(pin, level_us > 0);
        until += (avr_cycle_count_t)labs(level_us) * CYCLES_PER_US;
        while (avr->cycle < until)
            if (avr_run(avr) != cpu_Running)
                return EXIT_FAILURE;
    }
    return fclose(uart) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
