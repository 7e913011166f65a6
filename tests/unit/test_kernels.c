/* Holds each vector form that this processor runs to the plain one, on odd lengths and addresses.
 */
#include "base/common.h"
#include "base/random.h"
#include "radio/kernels.h"
#include "support/unit.h"

#include <math.h>

#define VALUES 4200
#define UNTOUCHED 12345.0f

struct bench {
    const struct kernels *forms[KERNEL_FORMS_MOST];
    size_t count;
    float a[VALUES], b[VALUES], expected[VALUES], got[VALUES];
};

static void prepare(struct bench *bench)
{
    struct random random = {1};
    bench->count = kernels_usable(bench->forms);
    for (size_t n = 0; n < VALUES; n++) {
        bench->a[n] = (float)random_normal(&random);
        bench->b[n] = (float)random_normal(&random);
    }
}

static void clear(struct bench *bench, float value)
{
    for (size_t n = 0; n < VALUES; n++)
        bench->expected[n] = bench->got[n] = value;
}

/* Over the whole buffer, so that a write past the end shows. */
static void assert_alike(const struct bench *bench, size_t form)
{
    for (size_t n = 0; n < VALUES; n++)
        if (!(fabsf(bench->got[n] - bench->expected[n]) <= 1e-4f * (1 + fabsf(bench->expected[n]))))
            fail_msg("%s gives %g for %g at %zu", bench->forms[form]->name, bench->got[n],
                     bench->expected[n], n);
}

TEST(the_processor_has_a_vector_form)
{
    const struct kernels *forms[KERNEL_FORMS_MOST];
    size_t count = kernels_usable(forms);
    assert_ptr_equal(forms[count - 1], &kernels_plain);
    assert_ptr_equal(forms[0], kernels_fastest());
#if defined(__aarch64__)
    assert_string_equal(forms[0]->name, "neon");
#elif defined(__x86_64__)
    assert_string_equal(forms[count - 2]->name, "sse2");
#endif
}

TEST(the_plain_form_follows_the_formulas)
{
    float scaled[2], sums[8] = {1};
    kernels_plain.scale_cu8((uint8_t[]){0, 255}, (float[]){2, 1}, scaled, 2);
    assert_true(scaled[0] == -255 && scaled[1] == 127.5f);
    kernels_plain.add_power((struct iq[16]){{3, 4}, [8] = {1, 2}}, 2, 8, sums);
    assert_true(sums[0] == 31 && sums[1] == 0);
    struct iq out[2];
    kernels_plain.decimate((struct iq[6]){{1, 0}, {0, 1}, {2, 0}, {0, 3}}, 2,
                           (struct iq[4]){{1, 0}, {0, 1}}, 4, out, 2);
    assert_true(out[0].i == 0 && out[0].q == 0 && out[1].i == -1 && out[1].q == 0);
}

TEST(bytes_are_scaled_alike)
{
    struct bench bench;
    prepare(&bench);
    uint8_t bytes[300];
    for (size_t n = 0; n < sizeof bytes; n++)
        bytes[n] = (uint8_t)(n * 7);
    for (size_t form = 0; form < bench.count; form++) {
        for (size_t count = 0; count < 290; count += count < 70 ? 1 : 31) {
            clear(&bench, UNTOUCHED);
            kernels_plain.scale_cu8(bytes + 3, bench.a + 1, bench.expected + 1, count);
            bench.forms[form]->scale_cu8(bytes + 3, bench.a + 1, bench.got + 1, count);
            assert_alike(&bench, form);
        }
    }
}

TEST(powers_are_added_alike)
{
    struct bench bench;
    prepare(&bench);
    const struct iq *spectra = (const struct iq *)(bench.a + 1);
    for (size_t form = 0; form < bench.count; form++) {
        for (size_t bins = 8; bins <= 128; bins += 24) {
            for (size_t frames = 1; frames <= 16; frames += 3) {
                clear(&bench, 0.5f);
                kernels_plain.add_power(spectra, frames, bins, bench.expected + 1);
                bench.forms[form]->add_power(spectra, frames, bins, bench.got + 1);
                assert_alike(&bench, form);
            }
        }
    }
}

TEST(channels_are_decimated_alike)
{
    struct bench bench;
    prepare(&bench);
    const struct iq *in = (const struct iq *)(bench.a + 1), *taps = (struct iq *)(bench.b + 3);
    for (size_t form = 0; form < bench.count; form++) {
        for (size_t step = 1; step <= 77; step += step < 9 ? 1 : 17) {
            for (size_t count = 0; count <= 13; count++) {
                clear(&bench, UNTOUCHED);
                kernels_plain.decimate(in, step, taps, 4 * step, (struct iq *)(bench.expected + 1),
                                       count);
                bench.forms[form]->decimate(in, step, taps, 4 * step, (struct iq *)(bench.got + 1),
                                            count);
                assert_alike(&bench, form);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_processor_has_a_vector_form),
        cmocka_unit_test(the_plain_form_follows_the_formulas),
        cmocka_unit_test(bytes_are_scaled_alike),
        cmocka_unit_test(powers_are_added_alike),
        cmocka_unit_test(channels_are_decimated_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
