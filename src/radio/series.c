#include "series.h"

#include <math.h>

float series_sum(const float *values, size_t count)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t n = 0; n < count; n++)
        sum += values[n];
    return sum;
}

float series_most(const float *values, size_t count)
{
    float most = -INFINITY;
#pragma omp simd reduction(max : most)
    for (size_t n = 0; n < count; n++)
        most = values[n] > most ? values[n] : most;
    return most;
}

float series_least(const float *values, size_t count)
{
    float least = INFINITY;
#pragma omp simd reduction(min : least)
    for (size_t n = 0; n < count; n++)
        least = values[n] < least ? values[n] : least;
    return least;
}

float series_dot(const float *a, const float *b, size_t count)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t n = 0; n < count; n++)
        sum += a[n] * b[n];
    return sum;
}

/* Hoare's selection. */
float series_quantile(float *values, size_t count, float share)
{
    ptrdiff_t low = 0, high = count - 1, wanted = MIN_OF((ptrdiff_t)(share * count), high);
    while (low < high) {
        float pivot = values[wanted];
        ptrdiff_t left = low, right = high;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (values[right] > pivot)
                right--;
            if (left <= right) {
                float held = values[left];
                values[left++] = values[right];
                values[right--] = held;
            }
        }
        if (right < wanted)
            low = left;
        if (wanted < left)
            high = right;
    }
    return values[wanted];
}

void series_smooth(const float *values, size_t count, size_t width, float *out)
{
    if (count == 0)
        return;
    width = CLAMP(width, 1, count);
    size_t before = width / 2, last = count - width;
    double sum = series_sum(values, width), scale = 1.0 / width;
    for (size_t n = 0; n <= before; n++)
        out[n] = sum * scale;
    for (size_t n = 0; n < last; n++) {
        sum += (double)values[n + width] - values[n];
        out[n + before + 1] = sum * scale;
    }
    for (size_t n = last + before + 1; n < count; n++)
        out[n] = sum * scale;
}
