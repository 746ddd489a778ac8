// Everything here is invented.

export const users = [
  { email: 'admin@example.com', roles: 'Admin, Manager' },
  { email: 'sales@example.com', roles: 'Sales' },
];

export const tags = ['Best seller', 'Heavy', 'Outdoor', 'Recycled'];

/** Each category, the colour of its pictures, and the price of each of its products. */
export const catalog = [
  {
    name: 'Timber',
    colour: [201, 158, 104],
    prices: {
      'Oak beam, 3 m': '84.00',
      'Pine purlin, 4.8 m': '31.50',
      'Roof batten, 3.6 m': '2.95',
      'Birch plywood, 18 mm': '58.20',
      'Cedar board, 2.4 m': '12.40',
    },
  },
  {
    name: 'Roofing',
    colour: [176, 92, 72],
    prices: {
      'Clay tile, red': '1.35',
      'Slate tile, grey': '2.10',
      'Ridge cap': '7.80',
      'Roofing felt, 10 m': '42.00',
      'Zinc gutter, 2 m': '18.75',
    },
  },
  {
    name: 'Fixings',
    colour: [143, 156, 168],
    prices: {
      'Coach bolts, box of 50': '16.90',
      'Joist hanger': '1.85',
      'Roofing nails, 1 kg': '6.25',
      'Wood screws, box of 200': '8.40',
    },
  },
  {
    name: 'Tools',
    colour: [226, 178, 58],
    prices: {
      'Claw hammer': '19.00',
      'Panel saw': '14.50',
      'Spirit level, 1.2 m': '27.30',
      'Chalk line': '5.60',
    },
  },
];

// Each name with each trade makes 120 customers: too many for a list, so the order form looks them up.
export const names = [
  'Example',
  'Sample',
  'Demo',
  'Imaginary',
  'Pretend',
  'Specimen',
  'Notional',
  'Fictional',
  'Stand-in',
  'Mock',
  'Dummy',
  'Unreal',
];
export const trades = [
  'Builders',
  'Roofing',
  'Joinery',
  'Homes',
  'Lofts',
  'Barns',
  'Sheds',
  'Cabins',
  'Attics',
  'Decks',
];
export const cities = ['Exampleton', 'Sampleford', 'Nowhere Bay', 'Mockbridge', 'Testbury'];
