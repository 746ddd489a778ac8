import { defineGroup, type Command } from './command.js';
import { entity, repository, test } from './generate-parts.js';

/** In the order of the help. */
const kinds: Command[] = [entity, repository, test];

export const generate = defineGroup('generate', 'Write one piece of an app', kinds);
