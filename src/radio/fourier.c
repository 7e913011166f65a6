#include "fourier.h"

bool fourier_init(struct fourier *fourier, size_t size, size_t frames)
{
    *fourier = (struct fourier){size, frames, fftwf_malloc(size * frames * sizeof(struct iq)),
                                fftwf_malloc(size * frames * sizeof(struct iq))};
    if (!fourier->in || !fourier->out)
        return false;
    fftwf_make_planner_thread_safe();
    /* A measured plan could differ from run to run, and with it the last bit of a result. */
    int points = (int)size;
    fourier->plan = fftwf_plan_many_dft(1, &points, (int)frames, (fftwf_complex *)fourier->in, NULL,
                                        1, points, (fftwf_complex *)fourier->out, NULL, 1, points,
                                        FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    return fourier->plan != NULL;
}

void fourier_release(struct fourier *fourier)
{
    if (fourier->plan)
        fftwf_destroy_plan(fourier->plan);
    fftwf_free(fourier->in);
    fftwf_free(fourier->out);
}
