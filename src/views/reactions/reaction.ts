import type { ActionContext } from '../../context/action-context.js';
import { itemsOf } from '../../model/values.js';
import type { Candidate } from '../../records/candidates.js';
import { isNarrowed } from '../../records/rules/choices.js';
import { entryOf } from '../../support/memo.js';
import { t } from '../../support/translate.js';
import type { BoundField } from '../bound-field.js';
import { relatedChoices } from '../helpers/related-choices.js';
import type { Attributes, Html } from '../html.js';
import type { PageRender } from '../page-render.js';
import { noteOf } from './marks.js';

/** A field that a view has drawn. */
export interface DrawnField {
  bound: BoundField;
  /** The attributes of its editor, where it has one. */
  control?: Attributes;
  /** Of its `<output>`, where it has one. */
  content?: () => Html | string;
}

/** @internal What a script asks about a form. */
export type FormQuestion = NonNullable<ActionContext['reaction']>;

/** What a field would be drawn with now. A part that cannot change is left out. */
interface FieldReaction {
  html?: string;
  texts?: readonly string[];
  /** The chosen records. */
  held?: Candidate[];
  /** A position in the answer's `choices`, which rows with the same conditions share. */
  choices?: number;
  note?: string;
  applies?: boolean;
  required?: boolean;
  readonly?: boolean;
  errors?: string[];
}

/** @internal It tells only of the fields that the page draws, and only what their markup would hold. */
export async function reactionOf(
  page: PageRender,
  drawn: Iterable<DrawnField>,
  { form, problems, checked }: FormQuestion,
): Promise<{ fields: Record<string, FieldReaction>; choices: Candidate[][] }> {
  const errors = new Map<string, string[]>();
  for (const { field = '', message } of problems)
    entryOf(errors, field.replace(/\[\d+\]$/, ''), (): string[] => []).push(t(message));
  const lists = new Map<Candidate[], number>();
  const fields = new Map<string, FieldReaction>();
  for (const field of drawn) {
    const { name } = field.bound;
    if (field.bound.form !== form) continue;
    const reaction = await stateOf(page, field, lists);
    if (checked.has(name) || reaction.html !== undefined) reaction.errors = errors.get(name) ?? [];
    if (Object.keys(reaction).length > 0) fields.set(name, reaction);
  }
  return { fields: Object.fromEntries(fields), choices: [...lists.keys()] };
}

async function stateOf(
  page: PageRender,
  { bound, control, content }: DrawnField,
  lists: Map<Candidate[], number>,
): Promise<FieldReaction> {
  const { state, metadata, texts } = bound;
  const reaction: FieldReaction = {};
  if (!state) return reaction;
  if (state.isConditional) {
    reaction.applies = state.applies;
    if (control)
      [reaction.required, reaction.readonly] = [Boolean(control.required), Boolean(control.readonly)];
  }
  if (content && state.reacts) reaction.html = await page.draw(content);
  if (!control || metadata.upload || !(state.isCopy || isNarrowed(metadata))) return reaction;
  Object.assign(reaction, { texts, note: noteOf(page, bound) });
  if (!metadata.target || !(state.isCopy || metadata.choicesWhere)) return reaction;
  const wanted = { keys: texts, known: itemsOf(bound.value), within: state.choicesScope };
  const { candidates, held, isLookUp } = await relatedChoices(page, metadata, wanted);
  reaction.held = held;
  if (!isLookUp) reaction.choices = entryOf(lists, candidates, () => lists.size);
  return reaction;
}
