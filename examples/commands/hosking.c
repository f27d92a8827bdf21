/* Fractional Gaussian noise by Hosking's recursion, one path a line.
 *
 *   cc -O2 -o hosking hosking.c -lm
 *   fbmcheck certify --command './hosking {n} {hurst} {paths} {seed}'
 *   fbmcheck certify --command './hosking {n} {hurst} {paths} {seed} {noise}' --draws n
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint64_t state;

static void fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

/* SplitMix64, scaled to (0, 1]. */
static double uniform(void) {
    uint64_t z = state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return (double)(((z ^ z >> 31) >> 11) + 1) * 0x1p-53;
}

/* The next innovation: from the file if there is one, or else by Box-Muller. */
static double normal(FILE *noise) {
    double z;
    if (!noise) {
        z = sqrt(-2 * log(uniform()));
        return z * cos(2 * acos(-1) * uniform());
    }
    if (fscanf(noise, "%lf", &z) != 1) fail("too few innovations");
    return z;
}

/* The second difference of k^2H / 2, in a form that cancels less. */
static double autocovariance(double k, double hurst) {
    double a = 2 * hurst;
    return k ? pow(k, a) * (expm1(a * log1p(1 / k)) + expm1(a * log1p(-1 / k))) / 2 : 1;
}

int main(int argc, char **argv) {
    if (argc != 5 && argc != 6) fail("usage: hosking N HURST PATHS SEED [NOISE]");
    long n = atol(argv[1]), paths = atol(argv[3]);
    double hurst = atof(argv[2]);
    if (n < 1 || !(hurst > 0 && hurst < 1)) fail("N must be positive, and HURST in (0, 1)");
    state = strtoull(argv[4], NULL, 10);
    FILE *noise = argc == 6 ? fopen(argv[5], "r") : NULL;
    if (argc == 6 && !noise) fail("cannot open the innovations");
    double *cov = calloc(n, 3 * sizeof *cov);
    if (!cov) fail("out of memory");
    double *phi = cov + n, *x = phi + n;
    for (long k = 0; k < n; k++) cov[k] = autocovariance(k, hurst);

    while (paths-- > 0) {
        double variance = 1;
        for (long t = 0; t < n; t++) {
            if (t) { /* phi[j] becomes the weight of x[t - j] in the forecast of x[t] */
                double r = cov[t];
                for (long j = 1; j < t; j++) r -= phi[j] * cov[t - j];
                phi[t] = r /= variance;
                for (long j = 1, k = t - 1; j <= k; j++, k--) {
                    double low = phi[j], high = phi[k];
                    phi[j] = low - r * high;
                    phi[k] = high - r * low;
                }
                variance *= 1 - r * r;
            }
            x[t] = sqrt(variance) * normal(noise);
            for (long j = 1; j <= t; j++) x[t] += phi[j] * x[t - j];
            printf("%.17g%c", x[t], t + 1 < n ? ' ' : '\n');
        }
    }
    free(cov);
    return 0;
}
