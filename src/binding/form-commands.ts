// What a form posts, besides its fields, to have its rows changed or to be left for a while. src/forms/ carries these out.

/** Names the reference for which a new record is wanted. */
export const NEW_FIELD = '_new';
/** Names a row and a direction: `lines[3].up`. */
export const MOVE_FIELD = '_move';
/** Names the list whose pasted cells are to become rows. */
export const PASTE_FIELD = '_paste';
/** Each of these three starts a name that ends with that of a list of rows. */
export const CELLS_PREFIX = '_cells.';
export const COLUMNS_PREFIX = '_columns.';
export const FILES_PREFIX = '_files.';

/** In a form's URL: the token of what was typed into it earlier. */
export const KEPT_PARAMETER = '_kept';
/** In a new record's URL: the form to go back to. */
export const RETURN_PARAMETER = '_return';
/** In the URL of that form: the key of the new record. */
export const CREATED_PARAMETER = '_created';
