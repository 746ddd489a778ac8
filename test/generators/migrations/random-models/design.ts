import { kebabCase } from 'change-case';

// An app's models as plain data. Each thing keeps its `id` through any change, so the test knows what became of it.

export interface ChoiceSet {
  id: string;
  form: 'union' | 'text enum' | 'numeric enum';
  /** `name` is for an enum, and `text` for a union or a text enum. */
  members: { id: string; name: string; text: string }[];
}

export interface Property {
  id: string;
  name: string;
  kind: keyof typeof DECLARATIONS;
  /** The id of a model or of a set of choices. */
  of?: string;
  members?: Property[];
  scale?: number;
}

export interface Model {
  id: string;
  name: string;
  area: string;
  properties: Property[];
}

export interface Design {
  models: Model[];
  sets: ChoiceSet[];
}

export const FORMS: ChoiceSet['form'][] = ['union', 'text enum', 'numeric enum'];

const DECLARATIONS = {
  id: '@Key() NAME!: number',
  key: '@Key() NAME!: TYPE',
  text: 'NAME?: string',
  html: '@AllowHtml() NAME?: string',
  day: '@DateOnly() NAME?: string',
  instant: 'NAME?: Date',
  decimal: '@Decimal(10, SCALE) NAME?: string',
  file: 'NAME?: StoredFile',
  choice: 'NAME?: TYPE',
  choices: 'NAME!: (TYPE)[]',
  reference: 'NAME?: TYPE',
  links: 'NAME!: TYPE[]',
  farSide: 'NAME!: TYPE[]',
  rows: '@Owned() NAME!: TYPE[]',
  embedded: 'NAME?: Place',
};

const property = (id: string, kind: Property['kind'], of?: string): Property => ({ id, name: id, kind, of });
const model = (id: string, ...properties: Property[]): Model => ({ id, name: id, area: 'blog', properties });

export function firstDesign(forms: ChoiceSet['form'][]): Design {
  const names = { Status: 'Todo Doing Done', Mark: 'Hot New Old', Grade: 'Low Mid High' };
  const sets = Object.entries(names).map(([id, words], place) => ({
    id,
    form: forms[place],
    members: words.split(' ').map((name) => ({ id: name, name, text: name.toLowerCase() })),
  }));
  const place = [property('city', 'text'), property('phase', 'choice', 'Status')];
  const models = [
    model('Level', property('code', 'key', 'Grade'), property('caption', 'text')),
    model(
      'Writer',
      property('writerNo', 'id'),
      property('alias', 'text'),
      property('friends', 'links', 'Writer'),
    ),
    model(
      'Post',
      property('postNo', 'id'),
      property('title', 'text'),
      property('stage', 'text'),
      property('body', 'html'),
      property('due', 'day'),
      property('sent', 'instant'),
      { ...property('price', 'decimal'), scale: 2 },
      property('picture', 'file'),
      property('status', 'choice', 'Status'),
      property('marks', 'choices', 'Mark'),
      property('level', 'reference', 'Level'),
      property('author', 'reference', 'Writer'),
      property('tags', 'links', 'Tag'),
      property('lines', 'rows', 'Line'),
      { ...property('place', 'embedded'), members: place },
    ),
    model('Tag', property('tagNo', 'id'), property('word', 'text'), property('posts', 'farSide', 'Post')),
    model('Line', property('lineNo', 'id'), property('note', 'text'), property('state', 'choice', 'Status')),
    model('Editor', property('editorNo', 'id'), property('initials', 'text')),
  ];
  return { models, sets };
}

export const byId = <T extends { id: string }>(list: T[], id?: string) =>
  list.find((each) => each.id === id)!;

/** Each property, and each member of an embedded one, with its model and its path there. */
export function propertiesIn({ models }: Design) {
  return models.flatMap((owner) =>
    owner.properties.flatMap((each) => [
      { owner, property: each, path: each.name },
      ...(each.members ?? []).map((member) => ({
        owner,
        property: member,
        path: `${each.name}.${member.name}`,
      })),
    ]),
  );
}

export const findProperty = (design: Design, id: string) =>
  propertiesIn(design).find((each) => each.property.id === id);

export function storedChoice({ form, members }: ChoiceSet, id: unknown) {
  const place = members.findIndex((member) => member.id === id);
  return form === 'numeric enum' ? place : members[place].text;
}

export const labelOf = (set: ChoiceSet, id: string) =>
  byId(set.members, id)[set.form === 'union' ? 'text' : 'name'];

const SHARED = 'areas/blog/models/shared.ts';
const pathOf = ({ area, name }: Model) => `areas/${area}/models/${kebabCase(name)}.ts`;

export function sourceOf(design: Design): Record<string, string> {
  const declare = ({ kind, name, of, scale }: Property) => {
    const set = byId(design.sets, of);
    const union = set?.form === 'union' && set.members.map(({ text }) => `'${text}'`).join(' | ');
    const type = union || (set?.id ?? byId(design.models, of)?.name);
    return `  ${DECLARATIONS[kind].replace('NAME', name).replace('TYPE', type).replace('SCALE', `${scale}`)};\n`;
  };
  const enums = design.sets.filter(({ form }) => form !== 'union');
  const enumText = enums.map(({ id, form, members }) => {
    const list = members.map(({ name, text }) => (form === 'text enum' ? `${name} = '${text}'` : name));
    return `export enum ${id} { ${list.join(', ')} }\n`;
  });
  const purlin =
    "import { AllowHtml, DateOnly, Decimal, History, Key, Owned, type StoredFile } from 'purlin';\n";
  const place = findProperty(design, 'place')!.property.members!;
  const files = design.models.map((each) => {
    const imports = design.models
      .filter((other) => other !== each && each.properties.some(({ of }) => of === other.id))
      .map(
        (other) => `import type { ${other.name} } from '../../../${pathOf(other).replace(/ts$/, 'js')}';\n`,
      );
    const shared = `import { ${['Place', ...enums.map(({ id }) => id)].join(', ')} } from '../../blog/models/shared.js';\n`;
    const history = each.id === 'Line' ? '' : '@History()\n';
    const body = each.properties.map(declare).join('');
    return [
      pathOf(each),
      `${purlin}${shared}${imports.join('')}${history}export class ${each.name} {\n${body}}\n`,
    ];
  });
  const shared = `${purlin}${enumText.join('')}export class Place {\n${place.map(declare).join('')}}\n`;
  return { ...Object.fromEntries(files), [SHARED]: shared };
}
