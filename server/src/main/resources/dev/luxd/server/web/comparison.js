// The part of a card in which lamps are measured, kept and compared.
import { button } from './buttons.js';
import { el, setText } from './dom.js';
import { keptLamps, LONGEST_LABEL } from './kept-lamps.js';
import { lampCsv } from './lamp-csv.js';
import { lampTable, localTime, notPlotted } from './lamp-table.js';
import { measureForm } from './measure.js';
import { riskChart } from './risk.js';

const UNSTORED = 'This browser’s storage is full or off, so changes are lost on reload and miss the report. Download the CSV.';

export function comparison(sensor, site) {
  const problem = el('p.problem', { role: 'alert' });
  const complain = (text = '') => setText(problem, text);
  const table = el('div.scrolls', { tabindex: 0, role: 'region', 'aria-label': 'Measured lamps' });
  const risk = riskChart();
  const missing = el('p.note');
  const results = el('div.results', table, el('div.plotted', el('p.note', '% modulation · Hz'), risk.element, missing));
  const csv = el('a.button', 'CSV');
  const actions = el(
    'div.tools.end',
    el('a.button', { href: `report.html?${new URLSearchParams({ sensor: sensor.id })}`, target: '_blank' }, 'Report'),
    csv,
    button('Remove all', () => confirm('Remove all measured lamps from this browser?') && lamps.clear()),
  );
  let renaming = false;

  function labelBox(lamp) {
    const box = el('input', { value: lamp.label, maxlength: LONGEST_LABEL, 'aria-label': `Label of lamp ${lamp.number}` });
    box.onchange = () => {
      renaming = true; // A new table would take the focus, or the click that ended the typing.
      lamps.rename(lamp, box.value.trim() || lamp.label);
      renaming = false;
    };
    return box;
  }

  const lamps = keptLamps(sensor.id, (all, stored) => {
    const remover = (lamp) => button('×', () => lamps.remove(lamp), `Remove lamp ${lamp.number}`);
    if (!renaming) table.replaceChildren(lampTable(all, labelBox, remover));
    results.hidden = actions.hidden = !all.length;
    risk.show(all);
    setText(missing, notPlotted(all));
    URL.revokeObjectURL(csv.href);
    csv.href = URL.createObjectURL(lampCsv(all));
    csv.download = `lamps-${localTime(Date.now()).slice(0, 10)}.csv`;
    complain(stored ? '' : UNSTORED);
  });

  const form = measureForm(sensor, site, lamps, complain);
  return el('div.comparison', el('div.tools', el('h3', 'Compare lamps'), form, actions), problem, results);
}
