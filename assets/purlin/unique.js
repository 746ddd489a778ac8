// Checks a unique field in a form that does not react. In one that does, reactions.js checks every field.
import { showErrors } from './field-errors.js';
import { on } from './page.js';
import { askAbout, clearFailure, showFailure } from './requests.js';
import { untilAtRest } from './waiting.js';

const INPUTS = 'form:not([data-reactive]) [data-unique]';

const asking = new WeakMap();

on('input', INPUTS, (_event, input) => asking.get(input)?.abort());

on('change', INPUTS, async (_event, input) => {
  const { form, name, parentElement: place } = input;
  asking.get(input)?.abort();
  if (!input.value) return showErrors(form, name, [input], []);
  const { signal } = asking.set(input, new AbortController()).get(input);
  try {
    const { errors } = await askAbout(form, { _validate: name }, signal);
    await untilAtRest(form);
    clearFailure(place);
    if (!signal.aborted) showErrors(form, name, [input], errors);
  } catch (error) {
    await untilAtRest(form);
    showFailure(place, error);
  }
});
