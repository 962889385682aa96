// A flicker result's waveform and spectrum, as points to draw: `xs` in `unit`, and `ys` in percent up to `top`.

function points(ratios, step, leastTop) {
  const ys = ratios.map((ratio) => 100 * ratio);
  return { xs: ys.map((y, i) => i * step), ys, top: Math.max(leastTop, ...ys.map((y) => 1.15 * y)) };
}

export function waveform({ level = [], step }) {
  return { ...points(level, 1000 * step, 120), unit: 'ms', quantity: '% of mean' };
}

/** It ends at its bandwidth. A pin's signal has lost the light's level, so its heights are no depths. */
export function spectrum({ amplitude = [], step, bandwidth = Infinity, source = 'i2c' }) {
  const measured = amplitude.filter((y, i) => i * step <= bandwidth);
  return { ...points(measured, step, 1), unit: 'Hz', quantity: source === 'i2c' ? '% of mean' : 'pin, not depth' };
}
