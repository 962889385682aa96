// A flicker result in words that claim no more than was measured.
import { rounded } from './units.js';

export const FIGURES = [
  { name: 'modulation', unit: 'ratio', decimals: 1 },
  { name: 'index', decimals: 3 },
  { name: 'svm', decimals: 2 },
];

/** For each reason of an unknown risk: a word or two, and why it is so and what to do. */
const REASONS = {
  dark: ['Too dark', 'There is too little light to measure. Move the sensor closer to the lamp.'],
  saturated: ['Too bright', 'The light’s crests clip the sensor. Move it away, or use a neutral filter.'],
  changing: ['Changing', 'The light’s level changed meanwhile. Fix the sensor in place, and keep shadows and daylight off it.'],
  noisy: ['Too noisy', 'No flicker was found, but the noise could hide some. Give the sensor more light.'],
  unresolved: [
    'Unresolved',
    'The light varies too fast or too irregularly for its depth to be measured, as with most PWM. Record it with a photodiode and an oscilloscope.',
  ],
  aliased: ['Ambiguous', 'The flicker keeps step with the sensor’s frames. Set Interval to 1 s or more.'],
  borderline: ['Borderline', 'The depth is within its error of a limit. Assume the worse class, or give the sensor more light.'],
  busy: ['Board busy', 'Too few exposures could be timed. Lengthen Interval, speed up the bus, or take load off the board.'],
};

const INDICATIVE = 'Verdicts are indicative, and not a test of compliance.';

/** The limits of a result: what it cannot show. */
export function caveats({ bandwidth, source }) {
  const depth = bandwidth ? `Depth is measured only up to ${rounded(bandwidth, 4, 0)} Hz.` : '';
  const faster =
    source === 'spi' || source === 'iio'
      ? 'The flicker pin finds frequencies up to 2 kHz, but no depth.'
      : 'Over I2C alone, faster flicker can look like steady light, however deep it is: a lamp at 625 Hz does.';
  return `${depth} ${faster} ${INDICATIVE}`.trim();
}

/**
 * `words` and `tone` give the verdict, `instead` stands for a missing frequency, and `advice` explains an unknown risk.
 * No verdict is green: the sensor cannot rule out flicker beyond its bandwidth.
 */
export function verdict({ risk, reason, bandwidth, detected }) {
  const upTo = bandwidth ? ` up to ${rounded(bandwidth, 4, 0)} Hz` : '';
  const instead = detected ? 'Unresolved' : 'None seen';
  if (risk === 'high') return { words: 'High risk', tone: 'bad', instead };
  if (risk === 'low') return { words: `Low risk${upTo}`, tone: 'warn', instead };
  if (risk === 'none') return { words: `${detected ? 'No effect' : 'No flicker seen'}${upTo}`, tone: '', instead };
  const [cause, advice] = REASONS[reason] ?? ['Unknown', `The server gives the reason “${reason}”.`];
  return { words: 'Risk unknown', tone: '', instead: cause, advice };
}
