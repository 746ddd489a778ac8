import { PERIOD_UNITS } from '../../src/locale/calendar.js';
import { hasPeriods, kinds } from '../../src/model/kinds.js';
import type { ModelDescription } from '../model/description.js';
import { fieldNamed, type NamedField } from './paths.js';

export interface Group extends NamedField {
  /** As `summarize` takes it: `issued:month`. */
  name: string;
}

export function readGroup(model: ModelDescription, flag: string, typed: string): Group {
  const [path, ...ending] = typed.split(':');
  const named = fieldNamed(model, flag, path, typed);
  const { field, list, refuse } = named;
  const { listed, brief, list: isList, cell } = kinds[field.kind];
  const unit = ending.join(':');
  if (list?.kind === 'collection') refuse(`Give --model ${list.target?.name} to group by its fields.`);
  if (field.members) refuse(`Name one of its members, such as ${path}.${field.members[0].name}.`);
  if (!listed || !brief || isList) refuse('A group must be one short value, or one related record.');
  if (ending.length === 0 && cell === 'instant') refuse(`Add a period, as in ${path}:month.`);
  if (ending.length > 0 && !hasPeriods(field)) refuse(`${path} is not a date, so it has no periods.`);
  if (ending.length > 0 && !PERIOD_UNITS.some((each) => each === unit))
    refuse(`The periods are: ${PERIOD_UNITS.join(', ')}.`);
  return { ...named, name: [named.path, ...ending].join(':') };
}
