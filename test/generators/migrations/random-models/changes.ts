import { byId, findProperty, FORMS, propertiesIn, type Design, type Property } from './design.js';

/** A design as it is being changed, and what the one who changes it intends. */
export interface Draft extends Design {
  /** For each choice that is removed: the id of the one that its rows get, null for none, or undefined if no row has it. */
  fates: Map<string, string | null | undefined>;
  /** The properties that start empty. */
  cleared: string[];
}

/** Gives one of a list, by the scenario's random numbers, or by an example's ids. */
export type Pick = <T>(list: T[]) => T;

const all = (draft: Draft) => propertiesIn(draft).map(({ property }) => property);
const get = (draft: Draft, id: string): Property | undefined => findProperty(draft, id)?.property;
const oldSets = (draft: Draft) => draft.sets.filter(({ id }) => id !== 'Stage');

function turn(draft: Draft, id: string, from: Property['kind'], to: Property['kind']) {
  const property = get(draft, id);
  if (property?.kind === from) property.kind = to;
}

/** `word` is a name that the design does not have. */
export const CHANGES = {
  'rename a property'(draft, pick, word) {
    pick(all(draft)).name = word.toLowerCase();
  },
  'rename a model'(draft, pick, word) {
    pick(draft.models).name = word;
  },
  'move a model'(draft, pick) {
    pick(draft.models).area = 'news';
  },
  'edit the other side'(draft) {
    if (get(draft, 'tags')?.kind !== 'links' || get(draft, 'posts')!.name !== 'posts') return;
    const post = byId(draft.models, 'Post');
    post.properties = post.properties.filter(({ id }) => id !== 'tags');
    turn(draft, 'posts', 'farSide', 'links');
  },
  'turn a reference into links'(draft) {
    if (!draft.cleared.includes('author')) turn(draft, 'author', 'reference', 'links');
  },
  'turn links into a reference'(draft, pick) {
    turn(draft, pick(['tags', 'friends']), 'links', 'reference');
  },
  'refer to another model'(draft) {
    const author = get(draft, 'author')!;
    if (author.kind !== 'reference') return;
    author.of = 'Editor';
    draft.cleared.push('author');
  },
  'rename a choice'(draft, pick, word) {
    Object.assign(pick(pick(oldSets(draft)).members), { name: word, text: word.toLowerCase() });
  },
  'respell a choice'(draft, pick, word) {
    pick(pick(oldSets(draft)).members).text = word.toLowerCase();
  },
  'insert a choice'(draft, pick, word) {
    const { members } = pick(oldSets(draft));
    members.splice(members.indexOf(pick(members)), 0, { id: word, name: word, text: word.toLowerCase() });
  },
  'reorder choices'(draft, pick) {
    const { members } = pick(oldSets(draft));
    members.push(members.shift()!);
  },
  'remove a choice'(draft, pick) {
    const set = pick(oldSets(draft).filter(({ id }) => id !== 'Grade'));
    const gone = pick(set.members);
    if (set.members.length < 3 || [...draft.fates.values()].includes(gone.id)) return;
    set.members = set.members.filter((member) => member !== gone);
    draft.fates.set(gone.id, pick([set.members[0].id, null, undefined]));
  },
  'store choices in another form'(draft, pick) {
    pick(oldSets(draft)).form = pick(FORMS);
  },
  'allow several choices'(draft) {
    turn(draft, 'status', 'choice', 'choices');
  },
  'turn a text into a choice'(draft, pick) {
    if (get(draft, 'stage')!.kind !== 'text') return;
    const members = ['Red', 'Green', 'Blue'].map((name) => ({ id: name, name, text: name }));
    draft.sets.push({ id: 'Stage', form: pick(FORMS), members });
    Object.assign(get(draft, 'stage')!, { kind: 'choice', of: 'Stage' });
  },
  'allow markup'(draft, pick) {
    turn(draft, pick(['title', 'city', 'note']), 'text', 'html');
  },
  'forbid markup': (draft) => turn(draft, 'body', 'html', 'text'),
  'give a day a time': (draft) => turn(draft, 'due', 'day', 'instant'),
  'keep only the day': (draft) => turn(draft, 'sent', 'instant', 'day'),
  'change a scale'(draft, pick) {
    get(draft, 'price')!.scale = pick([1, 4]);
  },
} satisfies Record<string, (draft: Draft, pick: Pick, word: string) => void>;

export type Change = [name: keyof typeof CHANGES, ...picks: (number | string | null)[]];

const WORDS =
  'Amber Birch Cedar Dune Ember Fjord Grove Heath Islet Jetty Knoll Lagoon Mesa Nook Orchard Pond'.split(' ');

export function changed(design: Design, changes: Change[]): Draft {
  const draft: Draft = { ...structuredClone(design), fates: new Map(), cleared: [] };
  changes.forEach(([name, ...picks], place) => {
    const pick: Pick = (list) => {
      const given = picks.shift();
      if (typeof given === 'number') return list[given % list.length];
      return list.find((each) => ((each as { id?: string })?.id ?? each) === given)!;
    };
    CHANGES[name](draft, pick, WORDS[place]);
  });
  return draft;
}
