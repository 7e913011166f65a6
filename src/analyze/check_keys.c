#include "check_keys.h"

#include "base/checksum.h"
#include "decode/check.h"

/* Each probe has frames of its own, so that one is likely to be free of damaged ones. */
#define PROBES 3
#define DIFFERENCES 3  /* in a probe; their stored values must fit 64 bits together */
#define STORED_FORMS 3 /* as it is, reversed, and with its halves exchanged */

struct probe {
    struct bits covered[DIFFERENCES]; /* in the order in which the check takes them */
    uint64_t stored[STORED_FORMS];
};

static struct check with_form(struct check check, int form)
{
    check.stored_lsb_first = form == 1;
    check.stored_swapped = form == 2;
    return check;
}

static struct probe make_probe(const struct frame_set *set, const struct check *shape, size_t index)
{
    struct probe probe = {0};
    size_t base = index * set->count / PROBES;
    for (size_t d = 0; d < DIFFERENCES; d++) {
        struct bits difference = set->frames[base];
        const struct bits *other = &set->frames[(base + 1 + d) % set->count];
        for (size_t i = 0; i < sizeof difference.bytes; i++)
            difference.bytes[i] ^= other->bytes[i];
        check_gather(shape, &difference, &probe.covered[d]);
        for (int form = 0; form < STORED_FORMS; form++) {
            struct check formed = with_form(*shape, form);
            uint32_t value =
                check_stored_form(&formed, bits_get(&difference, shape->at, shape->width));
            if (shape->kind == CHECK_CRC && shape->reflected)
                value = bits_reverse(value, shape->width);
            probe.stored[form] |= (uint64_t)value << d * shape->width;
        }
    }
    return probe;
}

/* Returns a bit for each stored form that the polynomial fits. */
static unsigned try_poly(const struct probe *probe, unsigned width, uint32_t poly)
{
    unsigned forms = (1u << STORED_FORMS) - 1;
    for (unsigned d = 0; d < DIFFERENCES && forms; d++) {
        uint32_t crc =
            checksum_crc(probe->covered[d].bytes, probe->covered[d].count, width, poly, 0);
        for (int form = 0; form < STORED_FORMS; form++)
            if (crc != (probe->stored[form] >> d * width & mask_of_width(width)))
                forms &= ~(1u << form);
    }
    return forms;
}

/* The digests of a probe under some keys, reduced so that each has a lowest bit of its own. */
struct key_basis {
    uint64_t digests[16];
    uint32_t keys[16];
    unsigned count;
};

/* Takes the basis out of a digest, and returns the key for what it took. */
static uint32_t reduce(const struct key_basis *basis, uint64_t *digest)
{
    uint32_t key = 0;
    for (unsigned i = 0; i < basis->count; i++) {
        uint64_t applies = (*digest & basis->digests[i] & (0 - basis->digests[i])) ? UINT64_MAX : 0;
        *digest ^= basis->digests[i] & applies;
        key ^= basis->keys[i] & (uint32_t)applies;
    }
    return key;
}

/* Shifting the key once shifts the digest once, so one digest gives those of all one-bit keys. */
static struct key_basis basis_of(const struct probe *probe, const struct check *shape,
                                 uint32_t generator)
{
    unsigned width = shape->width;
    uint32_t key = shape->reflected ? 1 : UINT32_C(1) << (width - 1), digests[DIFFERENCES];
    for (unsigned d = 0; d < DIFFERENCES; d++)
        digests[d] = checksum_lfsr(probe->covered[d].bytes, probe->covered[d].count, width,
                                   generator, key, shape->reflected);
    struct key_basis basis = {0};
    for (unsigned bit = 0; bit < width; bit++, key = shape->reflected ? key << 1 : key >> 1) {
        uint64_t joined = 0;
        for (unsigned d = 0; d < DIFFERENCES; d++) {
            joined |= (uint64_t)digests[d] << d * width;
            digests[d] = checksum_lfsr_shift(digests[d], width, generator, shape->reflected);
        }
        basis.keys[basis.count] = key ^ reduce(&basis, &joined);
        basis.digests[basis.count] = joined;
        basis.count += joined != 0;
    }
    return basis;
}

static void try_generator(const struct probe *probe, struct check check, check_candidate *offer,
                          void *context)
{
    struct key_basis basis = basis_of(probe, &check, check.poly);
    for (int form = 0; form < STORED_FORMS; form++) {
        uint64_t rest = probe->stored[form];
        check.init = reduce(&basis, &rest);
        if (rest == 0 && check.init)
            offer(context, with_form(check, form));
    }
}

void check_keys_find(const struct frame_set *set, struct check shape, check_candidate *offer,
                     void *context)
{
    /* Only a polynomial with the term at the far end of its register uses all of it. */
    uint32_t needed =
        shape.kind == CHECK_LFSR && !shape.reflected ? UINT32_C(1) << (shape.width - 1) : 1;
    for (size_t index = 0; index < PROBES; index++) {
        struct probe probe = make_probe(set, &shape, index);
        for (shape.poly = 1; probe.stored[0] && shape.poly <= mask_of_width(shape.width);
             shape.poly++) {
            if ((shape.width > 8 || shape.kind == CHECK_CRC) && !(shape.poly & needed))
                continue;
            if (shape.kind == CHECK_LFSR) {
                try_generator(&probe, shape, offer, context);
                continue;
            }
            unsigned forms = try_poly(&probe, shape.width, shape.poly);
            for (int form = 0; forms >> form; form++)
                if (forms >> form & 1)
                    offer(context, with_form(shape, form));
        }
    }
}
