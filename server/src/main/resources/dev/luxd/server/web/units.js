// Names and numbers as people read them.
export const ABSENT = '–';

const NAMES = {
  cct: 'Colour temperature',
  auto: 'Auto range',
  svm: 'SVM',
  x: 'CIE x',
  y: 'CIE y',
  ppfd: 'PPFD',
  dli: 'DLI',
  lux_hours: 'Lux-hours',
};
const UNITS = {
  lux: ['lx', 1],
  kelvin: ['K', 1],
  hertz: ['Hz', 1],
  second: ['s', 1],
  ampere: ['mA', 1000],
  ratio: ['%', 100],
  factor: ['×', 1],
  photon_flux: ['µmol/s/m²', 1],
  photon_sum: ['mol/m²', 1],
  lux_hour: ['lx·h', 1],
};

export function title(name) {
  const words = name.replaceAll('_', ' ').replace(/\b(ir|led)\b/, (short) => short.toUpperCase());
  return NAMES[name] ?? words[0].toUpperCase() + words.slice(1);
}

/** The symbol that a field is shown in, and what its values are multiplied by for that. */
export function unitOf(field) {
  const [symbol, scale] = field.unit === 'second' && field.max < 10 ? ['ms', 1000] : (UNITS[field.unit] ?? ['', 1]);
  return { symbol, scale };
}

/** Without the noise of binary fractions. */
export function exact(number) {
  return String(Number(number.toPrecision(10)));
}

/** A measurement, to so many digits but with no more than `finest` decimals. Thousands are set off by a space. */
export function rounded(number, digits = 4, finest = 4) {
  const whole = Math.floor(Math.log10(Math.abs(number) || 1)) + 1;
  const text = number.toFixed(Math.max(0, Math.min(finest, digits - whole))).replace(/^-(?=[0.]*$)/, '');
  return (whole > 4 ? text.replace(/\B(?=(\d{3})+$)/g, '\u202f') : text).replace('-', '−');
}

/** A field's value with its unit, or a dash. */
export function shown(field, value) {
  if (value === undefined || value === null) return ABSENT;
  const { symbol, scale } = unitOf(field);
  return `${rounded(value * scale, field.digits, field.unit === 'count' ? 0 : field.decimals)} ${symbol}`.trim();
}

/** A share in whole percent, or tenths near the ends. It is rounded down, so that only all of it is 100 %. */
export function percent(share) {
  if (share > 0 && share < 0.001) return 'under 0.1 %';
  const steps = share > 0.99 || share < 0.01 ? 10 : 1;
  return `${Math.floor(100 * steps * share + 1e-6) / steps} %`;
}

/** What is said beside PPFD and DLI. `error` is missing where the user gave the factor. */
export function estimate(error) {
  return error ? `estimate, ±${percent(error)}` : 'estimate, by your factor';
}
