import pluralize from 'pluralize';

/** Each icon, with the things that it stands for. */
const THINGS = {
  users: 'customer client person people member employee staff student patient guest author team account',
  'building-2': 'company organization organisation department tenant branch office firm club school',
  truck: 'supplier vendor shipment shipper delivery carrier vehicle',
  package: 'product item article part stock inventory good kit asset material',
  warehouse: 'warehouse store shelf depot',
  'shopping-cart': 'order purchase sale basket cart',
  receipt: 'invoice bill receipt expense quote estimate claim',
  banknote: 'payment transaction price salary budget refund currency',
  folder: 'category folder group project collection genre type',
  tag: 'tag label brand discount coupon',
  'list-checks': 'task todo job checklist approval',
  ticket: 'ticket issue case request',
  calendar: 'event booking appointment reservation meeting schedule shift holiday leave',
  clock: 'timesheet time hour',
  'file-text': 'document file contract post page note paper attachment',
  'book-open': 'book course lesson manual loan',
  'message-square': 'comment message review feedback',
  'map-pin': 'address location place site region country city territory room',
  music: 'album track song playlist artist',
  'chart-column': 'report statistic dashboard summary',
  'user-cog': 'user',
  contact: 'contact lead',
  shield: 'role permission',
  settings: 'setting option',
};

/** An icon for a menu entry such as "Purchase orders". The last word that is known says what the things are. */
export function guessIcon(label: string): string {
  const icons = label
    .toLowerCase()
    .split(/\P{L}+/u)
    .map((word) => pluralize.singular(word))
    .map((word) => Object.entries(THINGS).find(([, things]) => things.split(' ').includes(word))?.[0]);
  return icons.findLast(Boolean) ?? 'table-2';
}
