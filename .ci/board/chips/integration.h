/* One measurement of a chip that averages the light over a time. */
#ifndef INTEGRATION_H
#define INTEGRATION_H

#include <math.h>
#include <stdbool.h>

struct integration {
  double duration_ms;
  double left_ms;
  double mean;
};

/* The first `delay_ms` pass before any light is collected. */
static inline struct integration start_integration(double delay_ms, double duration_ms) {
  return (struct integration){.duration_ms = duration_ms, .left_ms = delay_ms + duration_ms};
}

/* Collects a steady level, and takes the time that it uses off `*ms`. Returns whether the measurement has ended. */
static inline bool integrate(struct integration *integration, double *ms, double level) {
  double used_ms = fmin(*ms, integration->left_ms);
  double delay_ms = fmax(0, integration->left_ms - integration->duration_ms);
  integration->mean += level * fmax(0, used_ms - delay_ms) / integration->duration_ms;
  integration->left_ms -= used_ms;
  *ms -= used_ms;
  return integration->left_ms <= 0;
}

#endif
