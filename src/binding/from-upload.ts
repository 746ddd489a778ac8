import { FromContext } from './value-parameters.js';

/** The `PostedFile` in a multipart form's field, or undefined when none was chosen. */
export function FromUpload(field: string): ParameterDecorator {
  return FromContext(({ state }) => state.uploads.first(field));
}
