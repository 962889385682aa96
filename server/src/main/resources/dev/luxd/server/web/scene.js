// The controls of the simulated light.
import { el } from './dom.js';
import { form } from './form.js';

export function scenePanel(site) {
  const scene = el(
    'details.card.scene',
    { 'data-path': '/simulation' },
    el(
      'summary',
      el('h2', 'Scene'),
      el('span.badge', 'Simulated'),
      el('span.detail', 'The light that the simulated sensors see'),
    ),
    form('/simulation', site, { sliders: true }),
  );
  scene.open = matchMedia('(min-width: 700px)').matches; // On a phone it would push the readings off the screen.
  return scene;
}
