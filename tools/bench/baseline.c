/* The paper's recipe: RK4 on the Riccati equation and its λ derivative, and Newton from ka(ka+1) at each frequency.
 * Arguments: the step in km, and how many times to repeat the work.
 * Standard input: the counts of frequencies, profiles and nodes; the frequencies; each profile's heights and lg σ.
 * Standard output: microseconds for one curve, then Re ν and Im ν of every solve. */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MAX_POINTS 8192
static const double RADIUS_KM = 6371, C_KM_PER_S = 299792.458, EPSILON_0 = 8.8541878128e-12;

/* At every half step, from the top down: σ/ε₀ and 1/r². No step crosses a node. */
static double rate[MAX_POINTS], inverse_r2[MAX_POINTS], length_km[MAX_POINTS];
static double complex ik_epsilon[MAX_POINTS], curvature[MAX_POINTS];

static int tabulate(const double *h, const double *lg, int nodes, double step_km) {
  int steps = 0;
  for (int i = nodes - 1; i > 0; i--) {
    int count = (int)ceil((h[i] - h[i - 1]) / step_km);
    double half = (h[i] - h[i - 1]) / (2 * count), value = pow(10, lg[i]) / EPSILON_0;
    double ratio = pow(10, (lg[i - 1] - lg[i]) / (2 * count));
    for (int j = 0; j <= 2 * count; j++, value *= ratio) {
      double r = RADIUS_KM + h[i] - j * half;
      rate[2 * steps + j] = value;
      inverse_r2[2 * steps + j] = 1 / (r * r);
    }
    while (count--) length_km[steps++] = -2 * half;
  }
  return steps;
}

#define SLOPES(at, d, d1, slope, slope1)                                  \
  double complex slope = ik_epsilon[at] * (d) * (d) - ik - lambda * curvature[at]; \
  double complex slope1 = 2 * ik_epsilon[at] * (d) * (d1) - curvature[at]

static double complex solve(double frequency_hz, int steps) {
  double omega = 2 * M_PI * frequency_hz, k = omega / C_KM_PER_S;
  double complex ik = I * k, lambda = k * RADIUS_KM * (k * RADIUS_KM + 1);
  for (int j = 0; j <= 2 * steps; j++) {
    ik_epsilon[j] = k * rate[j] / omega + ik;
    curvature[j] = inverse_r2[j] / ik_epsilon[j];
  }
  double complex top = 1 / csqrt(1 - I * rate[0] / omega);
  for (int pass = 0; pass < 30; pass++) {
    double complex d = top, d1 = 0;
    for (int s = 0; s < steps; s++) {
      double h = length_km[s];
      SLOPES(2 * s, d, d1, a, a1);
      SLOPES(2 * s + 1, d + h / 2 * a, d1 + h / 2 * a1, b, b1);
      SLOPES(2 * s + 1, d + h / 2 * b, d1 + h / 2 * b1, c, c1);
      SLOPES(2 * s + 2, d + h * c, d1 + h * c1, e, e1);
      d += h / 6 * (a + 2 * (b + c) + e);
      d1 += h / 6 * (a1 + 2 * (b1 + c1) + e1);
    }
    double complex change = d / d1;
    lambda -= change;
    /* Convergence is quadratic, so this spares the pass that would only confirm the root. */
    if (cabs(change) < 1e-3 * cabs(lambda)) break;
  }
  return csqrt(lambda + 0.25) - 0.5;
}

int main(int argc, char **argv) {
  int frequencies, profiles, nodes;
  if (argc != 3 || scanf("%d %d %d", &frequencies, &profiles, &nodes) != 3) return 2;
  int size = frequencies + 2 * profiles * nodes, repeats = atoi(argv[2]);
  double *input = malloc(size * sizeof *input), step_km = atof(argv[1]);
  double complex *nu = malloc(profiles * frequencies * sizeof *nu);
  for (int i = 0; i < size; i++)
    if (scanf("%lf", input + i) != 1) return 2;

  struct timespec from, to;
  clock_gettime(CLOCK_MONOTONIC, &from);
  for (int n = 0; n < repeats * profiles; n++) {
    int p = n % profiles;
    const double *h = input + frequencies + 2 * p * nodes;
    int steps = tabulate(h, h + nodes, nodes, step_km);
    for (int i = 0; i < frequencies; i++) nu[p * frequencies + i] = solve(input[i], steps);
  }
  clock_gettime(CLOCK_MONOTONIC, &to);
  printf("%f\n", ((to.tv_sec - from.tv_sec) * 1e6 + (to.tv_nsec - from.tv_nsec) / 1e3) / (repeats * profiles));
  for (int i = 0; i < profiles * frequencies; i++) printf("%.15g %.15g\n", creal(nu[i]), cimag(nu[i]));
  return 0;
}
