/* Times a radio receiver module's data pin, and streams the times to radio2mqtt, which does all the
 * decoding. For an Uno or Nano (ATmega328P, 16 MHz). Connect the module's DATA to D8.
 *
 * A line is $R2M,1,2F,+480,-1020,~310,!4*9C1E at 500000 baud; docs/firmware.md defines it.
 * Only avr-libc is used, so the sketch builds with the Arduino IDE and without it. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <stdint.h>
#include <util/atomic.h>
#include <util/crc16.h>

#if F_CPU != 16000000L || !(defined(__AVR_ATmega328P__) || defined(__AVR_ATmega328__))
#error "This sketch needs an ATmega328P at 16 MHz: an Uno or a classic Nano."
#endif

#define BAUD_RATE 500000L /* exact at 16 MHz, which 115200 is not */
#define TICKS_PER_US 2
/* Timer1 wraps after 32768 us, so a longer level is sent in pieces. */
#define PIECE_US 30000u
/* No sensor's mark or gap is shorter. One or two such levels may be a glitch in a good frame, which
 * the gateway mends; a longer run is noise, and only its length is sent. */
#define SHORT_US 80
#define MOST_SHORTS_KEPT 2
#define ITEMS_IN_LINE 24
#define LONGEST_LINE_US 25000u

/* An entry is a level's microseconds, with the top bit set if it was high. */
#define HIGH_BIT 0x8000u
#define LOSS 0

static volatile uint16_t ring[256];
static volatile uint8_t ring_head, ring_tail;
static volatile uint16_t lost_edges;

/* The interrupts' own */
static uint16_t level_start_ticks;
static uint16_t level_bit;
static bool owes_loss;

/* The main loop's own */
static uint16_t shorts[MOST_SHORTS_KEPT];
static uint8_t short_count;
static uint16_t shorts_us;
static uint8_t sequence, item_count;
static uint16_t line_us, crc;

static inline __attribute__((always_inline)) void end_level(uint16_t duration_us)
{
    level_start_ticks += duration_us * TICKS_PER_US;
    OCR1A = level_start_ticks + PIECE_US * TICKS_PER_US;
    uint8_t head = ring_head;
    uint8_t room = ring_tail - head - 1;
    if (room < 2) {
        owes_loss = true;
        lost_edges++;
        return;
    }
    if (owes_loss)
        ring[head++] = LOSS;
    owes_loss = false;
    if (duration_us)
        ring[head++] = duration_us | level_bit;
    ring_head = head;
}

/* The timer watches for one direction at a time. Going by the pin itself, and not by the last edge,
 * keeps it in step when a pulse is shorter than the interrupt. */
static inline __attribute__((always_inline)) void await_next_edge(void)
{
    uint8_t pin;
    do {
        pin = PINB & _BV(PINB0);
        TCCR1B = _BV(ICNC1) | _BV(CS11) | (pin ? 0 : _BV(ICES1));
        TIFR1 = _BV(ICF1) | _BV(OCF1A);
    } while (pin != (PINB & _BV(PINB0)));
    level_bit = pin ? HIGH_BIT : 0;
}

ISR(TIMER1_CAPT_vect)
{
    end_level((uint16_t)(ICR1 - level_start_ticks) / TICKS_PER_US);
    await_next_edge();
}

ISR(TIMER1_COMPA_vect)
{
    end_level(PIECE_US);
}

static void send_raw(char c)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = c;
}

static void send(char c)
{
    crc = _crc_xmodem_update(crc, c);
    send_raw(c);
}

static void send_hex(uint8_t byte)
{
    static const char digits[] = "0123456789ABCDEF";
    send(digits[byte >> 4]);
    send(digits[byte & 15]);
}

/* By subtraction, since this processor has no divider. */
static void send_decimal(uint16_t number)
{
    static const uint16_t powers[] = {10000, 1000, 100, 10};
    bool has_begun = false;
    for (uint8_t i = 0; i < 4; i++) {
        char digit = '0';
        for (; number >= powers[i]; number -= powers[i])
            digit++;
        has_begun |= digit != '0';
        if (has_begun)
            send(digit);
    }
    send('0' + number);
}

static void begin_line(void)
{
    send_raw('$');
    crc = 0;
    for (const char *c = "R2M,1,"; *c; c++)
        send(*c);
    send_hex(sequence++);
}

static void end_line(void)
{
    uint16_t sum = crc;
    send_raw('*');
    send_hex(sum >> 8);
    send_hex(sum & 0xff);
    send_raw('\r');
    send_raw('\n');
    item_count = 0;
    line_us = 0;
}

static void send_item(char kind, uint16_t number, uint16_t duration_us)
{
    if (!item_count)
        begin_line();
    send(',');
    send(kind);
    send_decimal(number);
    line_us += duration_us;
    if (++item_count == ITEMS_IN_LINE || line_us >= LONGEST_LINE_US)
        end_line();
}

static void send_level(uint16_t entry)
{
    send_item(entry & HIGH_BIT ? '+' : '-', entry & ~HIGH_BIT, entry & ~HIGH_BIT);
}

static void send_shorts(void)
{
    if (short_count > MOST_SHORTS_KEPT)
        send_item('~', shorts_us, shorts_us);
    else
        for (uint8_t i = 0; i < short_count; i++)
            send_level(shorts[i]);
    short_count = 0;
    shorts_us = 0;
}

static void hold_short(uint16_t entry)
{
    if (short_count < MOST_SHORTS_KEPT)
        shorts[short_count] = entry;
    if (short_count <= MOST_SHORTS_KEPT)
        short_count++;
    shorts_us += entry & ~HIGH_BIT;
    if (shorts_us >= LONGEST_LINE_US)
        send_shorts();
}

static void send_loss(void)
{
    uint16_t count;
    ATOMIC_BLOCK(ATOMIC_FORCEON)
    {
        count = lost_edges;
        lost_edges = 0;
    }
    send_item('!', count, 0);
}

void setup()
{
    cli();
    UCSR0A = _BV(U2X0);
    UBRR0 = F_CPU / 8 / BAUD_RATE - 1;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = _BV(TXEN0);
    UDR0 = '\n'; /* ends a line that the reset cut short */
    /* The Arduino core has started both timers for its own ends. */
    TIMSK0 = 0;
    TCCR1A = 0;
    await_next_edge();
    level_start_ticks = TCNT1;
    end_level(0);
    TIMSK1 = _BV(ICIE1) | _BV(OCIE1A);
    sei();
}

void loop()
{
    while (ring_tail != ring_head) {
        uint16_t entry = ring[ring_tail];
        ring_tail++;
        if (entry != LOSS && (entry & ~HIGH_BIT) < SHORT_US) {
            hold_short(entry);
            continue;
        }
        send_shorts();
        if (entry == LOSS)
            send_loss();
        else
            send_level(entry);
    }
}

#ifndef ARDUINO
int main()
{
    setup();
    for (;;)
        loop();
}
#endif
